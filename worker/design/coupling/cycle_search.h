#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>

#include "worker/design/array_codes/proof_part.h"
#include "worker/design/coupling/cycle_costs.h"

namespace subfloor {

// Each takes the fixed entries from `table`, and returns the best table that it met.

// Tabu search from `table`. `work` is in visits to a cycle.
Entries TabuSearch(const CycleProblem& problem, Entries table, uint64_t seed, int64_t work,
                   const std::stop_token& stop = {});

// The published guided search for nested array codes. From all zeros, it fixes one entry after
// another at its best value, and goes back to the values that tied, for at most 10,000 steps.
Entries GuidedSearch(const CycleProblem& problem, Entries table, uint64_t seed);

// Exact branch and bound. Returns nothing if this part has no table that costs less than `table`.
std::optional<Entries> BranchOnEntries(const CycleProblem& problem, const Entries& table,
                                       ProofPart& part);

}  // namespace subfloor
