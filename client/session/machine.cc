#include "client/session/machine.h"

#include "client/session/plugins.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "worker/cores.h"
#include "worker/simd/targets.h"

namespace subfloor {

int PrepareMachine(const Arguments& arguments) {
  if (arguments.Has("--simd")) UseSimd(Lowercase(arguments.Get("--simd")));
  LoadPlugin(arguments);
  if (!arguments.Has("--threads")) return AllowedCores();
  return static_cast<int>(ParseInteger(arguments.Get("--threads"), "--threads", 1, 1024));
}

}  // namespace subfloor
