#pragma once

#include <optional>
#include <vector>

#include "common/code/circulants.h"

namespace subfloor {

// The block columns at either end of the array that make a square, if that is triangular or has a
// dual diagonal, so that an encoder can solve for them one by one. Otherwise there are none.
std::vector<int> ParityPart(const CirculantArray& array);

// Shifts with which the block rows of a dual diagonal add up to a single circulant. The encoder
// gets the first parity column from that sum, and each of the others from the one before.
struct DualDiagonal {
  std::vector<CirculantArray::Block> blocks;
  int girth = 0;  // They close a cycle of this length.
};

// Nothing unless the parity part is a chain of columns with two blocks and one column with three,
// apart from any triangle. The array's own shifts play no part.
std::optional<DualDiagonal> DualDiagonalOf(const CirculantArray& array);

}  // namespace subfloor
