#include "common/report/text/crossing.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/wire/channels/sweep.h"

namespace subfloor {

std::string FormatCrossing(const v1::EstimateSpec& spec, const v1::Crossing& crossing) {
  const auto sweep = std::ranges::find(Sweeps(), crossing.sweep(), &Sweep::name);
  if (sweep == Sweeps().end()) return "";
  const auto name = [&](double value) { return PlaceName({*sweep, value}); };
  if (crossing.has_value()) {
    return absl::StrFormat("The FER falls to %g at %s (between %g and %g).\n", spec.cross(),
                           name(crossing.value()), crossing.low(), crossing.high());
  }
  std::string known = absl::StrFormat("No point is clearly above or below %g", spec.cross());
  if (crossing.has_low() || crossing.has_high()) {
    const bool above = crossing.has_high() == sweep->larger_is_noisier;
    known = absl::StrFormat("The FER is %s %g at %s, and no point is clearly %s it",
                            above ? "above" : "below", spec.cross(),
                            name(crossing.has_low() ? crossing.low() : crossing.high()),
                            above ? "below" : "above");
  }
  return "The crossing was not found. " + known +
         ".\nGive it more work, unless the channel's range ends there.\n";
}

}  // namespace subfloor
