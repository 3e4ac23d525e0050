#pragma once

#include "common/report/drawing/markup.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The set's graph as an SVG element: variables are circles on a ring, and checks are squares,
// filled if they are unsatisfied.
Markup DrawSet(const v1::SetExample& set);

}  // namespace subfloor
