#pragma once

#include "common/estimate/comparison.h"
#include "common/estimate/warning.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

void AddWarning(const Warning& warning, v1::Point& point);

// Whether no warning casts doubt on the point's interval.
bool IsReliable(const v1::Point& point);

MeasuredRate RateOf(const v1::Point& point);

}  // namespace subfloor
