#pragma once

#include <array>
#include <optional>

#include "server/jobs/estimate/side_by_side.h"

namespace subfloor {

struct MeasuredGain {
  v1::Point before;
  v1::Point after;  // The same as `before` if there is only one subject.
  v1::Coverage before_coverage;
  v1::Coverage after_coverage;
  std::optional<v1::OptimizeResult::ToSettle> to_settle;

  // All but `after`, whose place depends on the verdict.
  template <typename Result>
  void CopyTo(Result& result) const {
    *result.mutable_before() = before;
    *result.mutable_before_coverage() = before_coverage;
    *result.mutable_after_coverage() = after_coverage;
    if (to_settle) *result.mutable_to_settle() = *to_settle;
  }
};

// Measures the old code or decoder and any new one, which are the subjects of `measuring`, until
// the gain is known or `plan` runs out. Returns nothing while it waits.
std::optional<MeasuredGain> MeasureGain(SideBySide& measuring, GroupPlan plan, double precision);

// For an undecided verdict on two points that were asked for `precision` and took these seconds.
v1::OptimizeResult::ToSettle ToSettle(const v1::Point& before, const v1::Point& after,
                                      double precision, std::array<double, 2> seconds);

}  // namespace subfloor
