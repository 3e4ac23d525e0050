#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "worker/design/array_codes/column_conflicts.h"

namespace subfloor {

// The two published heuristics. Each returns the columns to keep, and `seed` breaks its ties.

// Wang, Dolecek and Wesel: cut the column that is in the most conflicts, until none is left.
std::vector<int> CutGreedily(const Conflicts& conflicts, uint64_t seed);

// Zhang, Wang, Srinivasa and Dolecek: branch on that column for the first `layers` layers, with the
// greedy cut as each state's bound. Below them, cut it only if cutting it has led to a better
// solution before.
std::vector<int> CutByReputation(const Conflicts& conflicts, int layers, uint64_t seed,
                                 const std::stop_token& stop = {});

}  // namespace subfloor
