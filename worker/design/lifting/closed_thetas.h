#pragma once

#include <span>
#include <vector>

#include "worker/design/lifting/lifted_graph.h"

namespace subfloor {

// A theta is two variables that are joined through each of three others, which makes three
// 8-cycles. It is the smallest dense set without a 6-cycle, and holds up the floor of a long code
// that has few of those. Each counts as the product of the weights of its variables.
//
// This finds the thetas that one edge would close, for all places of that edge at once. Near a
// 6-cycle it also counts some sets in which three variables share a check. The graph outlives it.
class ClosedThetas {
 public:
  static constexpr int kEdges = 12;

  // `weights` has one for each column, of at most about 1. Very light columns are left out.
  ClosedThetas(const LiftedGraph& graph, std::span<const double> weights);

  // As in ClosedCycles.
  void Release(int block);
  double At(int check);
  double work() const { return work_; }

 private:
  struct Joined {
    int variable;
    float pairs;  // The sum over two ways to it of the product of the weights in between.
  };

  // The variables that `from` is joined to in two or more ways, none of which leaves by `barred`.
  const std::vector<Joined>& JoinedTwice(int from, int barred);

  const LiftedGraph& graph_;
  std::vector<float> weights_;  // By variable.
  int root_ = 0;
  std::vector<float> closed_;  // By variable: the thetas, if the edge led to it.
  std::vector<float> ways_;    // By variable. All zero between calls.
  std::vector<int> reached_;
  std::vector<Joined> joined_;
  double work_ = 0;
};

}  // namespace subfloor
