#pragma once

#include <span>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// The checks that hardware updates together. Each layer is ascending, and they are in the order of
// their first checks. They are the block rows of a code with circulants, also where those are
// hidden as in DVB-S2 or cut as in 5G. In any other code, a layer is the longest run of rows that
// share no column.
std::vector<std::vector<int>> LayersOf(const Code& code);

// The same code, with the rows of these layers one after another.
Code InLayerOrder(const Code& code, std::span<const int> order);

}  // namespace subfloor
