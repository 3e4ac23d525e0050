#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "worker/design/array_codes/column_conflicts.h"

namespace subfloor {

// Local search for the most columns that hold no conflict. It swaps columns in and out of a
// selection that is one larger than the best so far, and makes the conflicts that persist weigh
// more. Most seeds first search among the selections that a group of multipliers maps to
// themselves.
//
// `work` is in visits to a conflict. The search ends early once it keeps `enough`.
std::vector<int> SearchColumns(const Conflicts& conflicts, uint64_t seed, int64_t work, int enough,
                               const std::stop_token& stop = {});

}  // namespace subfloor
