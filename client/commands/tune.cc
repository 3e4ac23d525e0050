#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command TuneCommand() {
  const Flags own = {
      {"--output", "FILE", "Write the new decoder here as YAML, for --decoder-file", "", "-o"},
      {"--report", "FILE", "Write the curves as an .svg, .pdf, .html, .csv, .mat or .tex file"},
      {"--free", "NAMES",
       "llr, offset, scale, order (those four by default), unsatisfied-scale, channel-weight, clip "
       "or all",
       "free"},
      {"--waterfall-loss", "X", "What the waterfall may lose (default 0.05 dB, or 2% of the RBER)",
       "waterfall_loss"},
      {"--time", "T", "A limit for the whole job, such as 10m", "time"},
      VerboseFlag(),
  };
  return JobCommand("tune", "Change a decoder's settings to lower its floor",
                    ChannelFlags() + DecoderFlags() + EffortFlags() + own);
}

}  // namespace subfloor
