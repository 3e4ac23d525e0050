#pragma once

#include <map>
#include <span>
#include <vector>

#include "worker/design/construction/lifted_graph.h"

namespace subfloor {

// Subgraphs that an estimate found failures in, of any size and shape. Each is gone once a block of
// one of its cycles moves.
class FoundSubgraphs {
 public:
  // In a coupled chain, the blocks repeat after `period` of them. The graph has not moved yet, and
  // outlives it.
  FoundSubgraphs(const LiftedGraph& graph, int period) : graph_(graph), period_(period) {}

  // `share` is the part of the FER that ended in these variables.
  void Add(std::vector<int> variables, double share);

  // The share of those that are left and lie on the block.
  double On(int block) const;
  void Break(int block);

 private:
  const LiftedGraph& graph_;
  int period_;
  std::vector<double> shares_;
  std::map<int, std::vector<size_t>> on_block_;
};

}  // namespace subfloor
