#pragma once

#include <cstdint>
#include <stop_token>

namespace subfloor {

// One of `parts` disjoint parts of a branch-and-bound search, and the work that it may take.
struct ProofPart {
  int number = 0;
  int parts = 1;
  int64_t work_left = INT64_MAX;
  std::stop_token stop;

  // Asked at each node of one depth, which every part must reach in the same order.
  bool IsMine() { return nodes_met++ % parts == number; }
  // Whether the search may go on after this much more work.
  bool Spend(int64_t work) { return (work_left -= work) >= 0 && !stop.stop_requested(); }
  bool finished() const { return work_left >= 0; }

  int64_t nodes_met = 0;
};

}  // namespace subfloor
