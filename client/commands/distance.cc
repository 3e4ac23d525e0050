#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command DistanceCommand() {
  return JobCommand(
      "distance", "Find the minimum distance, and count its codewords",
      {{"--time", "T", "A limit for the whole job, such as 10m", "time"},
       {"--work", "T", "A limit in seconds of one core, the same on any machine (default 2m)",
        "work"}});
}

}  // namespace subfloor
