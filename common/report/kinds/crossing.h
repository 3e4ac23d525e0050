#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// Where the rate `spec.cross()` is reached, or as much as is known of that, in lines.
std::string FormatCrossing(const v1::EstimateSpec& spec, const v1::Crossing& crossing);

}  // namespace subfloor
