#pragma once

#include <vector>

#include "worker/design/array_codes/set_shapes.h"

namespace subfloor {

// A row group for each check of a shape. The checks of one variable lie in different groups.
struct RowLabelling {
  std::vector<int> groups;
  // The permutations of the variables that keep it as it is, the identity among them.
  std::vector<std::vector<int>> symmetries;
};

// One of each family that the shape's own symmetry maps onto one another. Throws InputError if
// there are too many.
std::vector<RowLabelling> RowLabellings(const SetShape& shape);

}  // namespace subfloor
