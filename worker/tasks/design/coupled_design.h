#pragma once

#include <string>
#include <vector>

#include "subfloor/v1/design.pb.h"
#include "worker/design/graph/block_cycles.h"
#include "worker/design/graph/rising_lists.h"
#include "worker/tasks/task_context.h"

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
  v1::CycleCount Count(const BlockCycles& cycles, const std::vector<int>& row_groups) const;

  // Stores and checks the code of these row groups as the design's, and counts each triple.
  void Build(const BlockCycles& cycles, const std::vector<int>& row_groups, Blobs& blobs,
             v1::DesignResult& result) const;
};

}  // namespace subfloor
