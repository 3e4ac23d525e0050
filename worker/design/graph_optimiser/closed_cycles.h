#pragma once

#include <span>
#include <vector>

#include "worker/design/construction/lifted_graph.h"

namespace subfloor {

// Cycles by their length, each counted as the product of the weights of its variables.
struct CycleWeights {
  double four = 0;
  double six = 0;
  double eight = 0;
};

// Finds the cycles that one edge would close, for many places of that edge at once. In a graph with
// 4-cycles it also counts some closed walks that are no cycles. The graph outlives it.
class ClosedCycles {
 public:
  // `weights` has one for each column. It is quicker if it leaves out the `eights`.
  ClosedCycles(const LiftedGraph& graph, std::span<const double> weights, bool eights = true);

  // Lets go of the block's edge at its column's first variable. The block's other edges stay where
  // they are, and so stand in for where they would go.
  void Release(int block);
  // The cycles through that edge, if it went to `check`.
  CycleWeights At(int check);

  // About how many nanoseconds all calls have taken.
  double work() const { return work_; }

 private:
  // Sums of the weights of paths from the variable, and the nodes that they reached.
  class Arrivals {
   public:
    explicit Arrivals(int nodes) : weights_(nodes) {}
    void Add(int node, float weight) {
      if (weights_[node] == 0) reached_.push_back(node);
      weights_[node] += weight;
    }
    float operator[](int node) const { return weights_[node]; }
    const std::vector<int>& reached() const { return reached_; }
    void Clear();

   private:
    std::vector<float> weights_;
    std::vector<int> reached_;
  };

  const LiftedGraph& graph_;
  std::vector<float> weights_;  // By variable.
  bool eights_;
  int root_ = 0;
  Arrivals first_checks_;  // Past one variable.
  Arrivals second_variables_;
  Arrivals second_checks_;
  double work_ = 0;
};

}  // namespace subfloor
