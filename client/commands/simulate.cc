#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command SimulateCommand() {
  const Flags stop = {
      {"--errors", "N", "End a point at this many frame errors", "stop.errors"},
      {"--frames", "N", "End a point at this many frames", "stop.frames"},
      {"--time", "T", "End a point after this long (with no limit given: 100 errors or 1e9 frames)",
       "stop.time"},
      TargetFlag(),
  };
  return JobCommand("simulate", "Measure error rates and profile the failures",
                    ChannelFlags() + DecoderFlags() + stop + SweepOutputFlags());
}

}  // namespace subfloor
