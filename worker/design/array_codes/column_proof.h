#pragma once

#include <vector>

#include "worker/design/array_codes/column_conflicts.h"
#include "worker/design/array_codes/proof_part.h"

namespace subfloor {

// Exact branch and bound over the conflicts of ColumnConflicts, for p up to 64. Returns the largest
// selection of this part that keeps more than `known` columns, or nothing if there is none.
std::vector<int> BranchOnColumns(const Conflicts& conflicts, int known, ProofPart& part);

}  // namespace subfloor
