#include "common/report/kinds/crossing.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/wire/channels/sweep.h"

namespace subfloor {

std::string FormatCrossing(const v1::EstimateSpec& spec, const v1::Crossing& crossing) {
  const auto sweep = std::ranges::find(Sweeps(), crossing.sweep(), &Sweep::name);
  if (sweep == Sweeps().end()) return "";
  const auto name = [&](double value) { return PlaceName({*sweep, value}); };
  const char* rate = spec.has_cross_uber() ? "UBER" : "FER";
  const double target = spec.has_cross_uber() ? spec.cross_uber() : spec.cross();
  if (crossing.has_value()) {
    std::string text =
        absl::StrFormat("The %s falls to %g at %s (between %g and %g).\n", rate, target,
                        name(crossing.value()), crossing.low(), crossing.high());
    if (crossing.has_rber()) {
      absl::StrAppendFormat(&text, "That is an RBER of %.3g (between %.3g and %.3g).\n",
                            crossing.rber(), crossing.rber_low(), crossing.rber_high());
    }
    return text;
  }
  std::string known = absl::StrFormat("No point is clearly above or below %g", target);
  if (crossing.has_low() || crossing.has_high()) {
    const bool above = crossing.has_high() == sweep->larger_is_noisier;
    known = absl::StrFormat("The %s is %s %g at %s, and no point is clearly %s it", rate,
                            above ? "above" : "below", target,
                            name(crossing.has_low() ? crossing.low() : crossing.high()),
                            above ? "below" : "above");
  }
  return "The crossing was not found. " + known +
         ".\nGive it more work, unless the channel's range ends there.\n";
}

}  // namespace subfloor
