#pragma once

#include <span>

#include "common/code/circulants.h"
#include "common/seeded_random.h"

namespace subfloor {

// Lets pairs of the `movable` blocks swap their rows until the columns overlap as evenly as they
// can, those with large `weights` first. With random shifts, a lift has short cycles in proportion
// to the closed walks of its base, which are fewest then. The degrees and the shifts stay, and no
// block joins another of its column in a row.
void SpreadBase(CirculantArray& array, std::span<const int> movable,
                std::span<const double> weights, SeededRandom& random);

}  // namespace subfloor
