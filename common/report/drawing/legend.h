#pragma once

#include "common/report/drawing/plot.h"

namespace subfloor {

// What stands under a plot's frame: the names of its series and guides, the key to its signs, and
// its captions. It begins at `y`, which it moves past them.
Markup DrawLegend(const Plot& plot, double& y);

}  // namespace subfloor
