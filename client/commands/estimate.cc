#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command EstimateCommand() {
  const Flags own = {
      {"--impulses", "N", "Error impulses, to find larger sets (default: a few seconds' worth)",
       "impulses"},
      {"--trials", "N", "End a point at this many trials", "trials"},
      {"--time", "T", "A limit for the whole job, such as 10m", "time"},
      TargetFlag(),
  };
  return JobCommand("estimate", "Estimate the error floor by importance sampling",
                    ChannelFlags() + DecoderFlags() + FloorFlags() + own);
}

}  // namespace subfloor
