#pragma once

#include <vector>

#include "common/code/circulants.h"
#include "worker/design/array_codes/row_labellings.h"

namespace subfloor {

// The primes p at which the full separable code with some rows has a shape.
struct ShapePrimes {
  bool in_general = false;      // Whether it does at all large primes.
  std::vector<int> exceptions;  // Those above the largest row, up to kMaxDesignPrime.
  bool complete = false;        // The CCMs show that no larger prime is an exception.
};

// The rows are taken as integers.
ShapePrimes FindShapePrimes(const SetShape& shape, const std::vector<RowLabelling>& labellings,
                            const std::vector<int>& rows);

}  // namespace subfloor
