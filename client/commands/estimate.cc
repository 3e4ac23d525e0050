#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command EstimateCommand() {
  const Flags own = {
      {"--down-to", "FER",
       "With no sweep: pick points from an FER near 0.1 down to this (default 1e-12)", "down_to"},
      {"--cross", "FER",
       "With no sweep: find the point of the channel at which the FER falls to this", "cross"},
      {"--cross-uber", "UBER", "The same for the UBER, on Flash and the BSC", "cross_uber"},
      {"--method", "NAME", "auto (default), or only simulation, list, planting or ladder",
       "method"},
      {"--impulses", "N", "Error impulses, to find larger sets (default: a few seconds' worth)",
       "impulses"},
      {"--trials", "N", "End a point at this many biased trials", "trials"},
      {"--time", "T", "A limit for the whole job, such as 10m", "time"},
      TargetFlag(),
  };
  return JobCommand("estimate", "Measure a whole error-rate curve, far into the floor",
                    ChannelFlags() + DecoderFlags() + FloorFlags() + own + SweepOutputFlags());
}

}  // namespace subfloor
