#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command OptimizeCommand() {
  const Flags own = {
      {"--output", "FILE", "Write the new code here", "", "-o"},
      {"--method", "NAME", "anneal (default), or wcm for the published baseline", "method"},
      {"--measure", "NAME", "estimate (default), or simulation alone, with wcm", "measure"},
      {"--structure", "NAME", "Labels to keep equal: none (default), circulant, coupled or both",
       "structure"},
      {"--variant", "NAME", "For wcm: gast, elementary or balanced (default: by the channel)",
       "variant"},
      {"--all-sets", "", "For wcm: remove every class of the search, not only the dominant",
       "all_sets"},
      {"--rounds", "N", "Rounds of measuring and relabelling (default 2; 3 by simulation)",
       "rounds"},
      {"--errors", "N", "End each plain simulation at this many frame errors", "stop.errors"},
      {"--frames", "N", "End each plain simulation at this many frames", "stop.frames"},
      {"--time", "T", "A limit for the whole job, such as 10m", "stop.time"},
  };
  return JobCommand("optimize", "Relabel a non-binary code to remove the sets that it fails on",
                    ChannelFlags() + DecoderFlags() + FloorFlags() + own);
}

}  // namespace subfloor
