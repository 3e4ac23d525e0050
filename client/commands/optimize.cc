#include "client/session/run_job.h"
#include "client/spec/flags.h"

namespace subfloor {

Command OptimizeCommand() {
  const Flags own = {
      {"--output", "FILE", "Write the new code here", "", "-o"},
      {"--report", "FILE", "Write the two curves as an .svg, .pdf, .html, .csv, .mat or .tex file"},
      {"--change", "WHAT",
       "shifts, base, edges, labels or all (default: labels if there are any, else shifts if there "
       "are any)",
       "change"},
      {"--keep", "LIST",
       "Columns that stay as they are, from 0; with shifts, those of the shift table", "keep"},
      {"--method", "NAME", "For labels: anneal (default), or wcm for the published baseline",
       "method"},
      {"--measure", "NAME", "estimate (default), or simulation alone, with wcm", "measure"},
      {"--structure", "NAME", "Labels to keep equal: none (default), circulant, coupled or both",
       "structure"},
      {"--variant", "NAME", "For wcm: gast, elementary or balanced (default: by the channel)",
       "variant"},
      {"--all-sets", "", "For wcm: remove every class of the search, not only the dominant",
       "all_sets"},
      {"--rounds", "N", "The most rounds of measuring and changing (default 8, or 3 by simulation)",
       "rounds"},
      {"--errors", "N", "End each plain simulation at this many frame errors", "stop.errors"},
      {"--frames", "N", "End each plain simulation at this many frames", "stop.frames"},
      {"--time", "T", "A limit for the whole job, such as 10m", "stop.time"},
      VerboseFlag(),
  };
  return JobCommand("optimize", "Change a code's shifts, edges or labels to lower its floor",
                    ChannelFlags() + DecoderFlags() + FloorFlags() + own);
}

}  // namespace subfloor
