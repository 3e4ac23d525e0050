#pragma once

#include "common/estimate/comparison.h"
#include "common/estimate/warning.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// A warning that casts doubt makes the point a lower bound.
void AddWarning(const Warning& warning, v1::Point& point);

// Whether no warning casts doubt on the point's interval.
bool IsReliable(const v1::Point& point);

// The first release stored its estimates, which are all from a list alone, without `lower_bound`.
void MarkListOnlyEstimates(v1::Job& job);

MeasuredRate RateOf(const v1::Point& point);

}  // namespace subfloor
