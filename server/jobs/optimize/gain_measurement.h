#pragma once

#include <array>
#include <optional>

#include "server/jobs/estimate/side_by_side.h"

namespace subfloor {

// Measures the old code and any new one, which are the subjects of `measuring`, until the gain is
// known or `plan` runs out. Sets `before`, the coverages and `to_settle` in `result`. Returns the
// point of the last subject, or nothing while it waits.
std::optional<v1::Point> MeasureGain(SideBySide& measuring, GroupPlan plan, double precision,
                                     v1::OptimizeResult& result);

// For an undecided verdict on two points that were asked for `precision` and took these seconds.
v1::OptimizeResult::ToSettle ToSettle(const v1::Point& before, const v1::Point& after,
                                      double precision, std::array<double, 2> seconds);

}  // namespace subfloor
