#pragma once

#include "subfloor/v1/design.pb.h"

namespace subfloor {

// The checks and defaults of the designs that start from no separable code.
void NormaliseLift(v1::DesignSpec& spec);
void NormalisePeg(v1::DesignSpec& spec);

}  // namespace subfloor
