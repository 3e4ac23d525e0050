#include "common/wire/warnings.h"
#include "common/wire/messages/nested.h"

#include <algorithm>

namespace subfloor {

// The schema lists the kinds in the same order, after its unspecified value.
static_assert(static_cast<int>(WarningKind::kUnreliableWeights) + 1 ==
              v1::Point::UNRELIABLE_WEIGHTS);
static_assert(static_cast<int>(WarningKind::kStillRising) + 1 == v1::Point::Warning_MAX);

void AddWarning(const Warning& warning, v1::Point& point) {
  point.add_warnings(warning.text);
  point.add_warning_kinds(static_cast<v1::Point::Warning>(static_cast<int>(warning.kind) + 1));
  if (CastsDoubt(warning.kind)) point.set_lower_bound(true);
}

bool IsReliable(const v1::Point& point) {
  return std::ranges::none_of(point.warning_kinds(), [](int kind) {
    return CastsDoubt(static_cast<WarningKind>(kind - 1));
  });
}

void MarkListOnlyEstimates(v1::Job& job) {
  for (v1::Point* point : FindAll<v1::Point>(job)) {
    if (point->estimated() && point->methods().empty()) point->set_lower_bound(true);
  }
}

MeasuredRate RateOf(const v1::Point& point) {
  MeasuredRate rate{.fer = point.fer(),
                    .interval = {point.fer_low(), point.fer_high()},
                    .frames = point.frames(),
                    .errors = point.frame_errors(),
                    .reliable = IsReliable(point),
                    .lower_bound = point.lower_bound()};
  if (point.estimated()) rate.effective_samples = point.effective_samples();
  return rate;
}

}  // namespace subfloor
