#pragma once

#include <vector>

#include "worker/design/array_codes/rising_lists.h"
#include "worker/design/coupling/block_cycles.h"
#include "worker/design/designers/design.h"

namespace subfloor {

// A table of circulants with a component and a power each, in a terminated chain.
struct CoupledDesign {
  int kappa;
  int z;
  int length;
  Entries components;
  Entries powers;

  // The code of some row groups.
  Code Expanded(const std::vector<int>& row_groups) const;
  // `cycles` are all the 6-cycles of the table that could close.
  RowGroupCycles Count(const BlockCycles& cycles, const std::vector<int>& row_groups) const;

  // Expands and checks the code of these row groups as the design's, and counts each triple.
  void Build(const BlockCycles& cycles, const std::vector<int>& row_groups,
             BuiltDesign& built) const;
};

}  // namespace subfloor
