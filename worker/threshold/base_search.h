#pragma once

#include <cstdint>

#include "common/code/base_matrix.h"
#include "common/code/base_shape.h"

namespace subfloor {

struct FoundBase {
  BaseMatrix base;
  double threshold = 0;  // Eb/N0 in dB.
};

// Anneals a base of a possible shape for the least Eb/N0 at which protograph EXIT decodes it within
// these flooding iterations. `seconds` go by the cost model. Throws Stopped.
FoundBase SearchBase(const BaseShape& shape, int iterations, double seconds, uint64_t seed);

}  // namespace subfloor
