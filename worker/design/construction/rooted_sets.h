#pragma once

#include <functional>
#include <stop_token>
#include <vector>

#include <map>
#include "worker/design/construction/lifted_graph.h"
#include "worker/search/set_grower.h"

namespace subfloor {

// Finds the leafless elementary sets through one column of a graph whose blocks move. By symmetry,
// those that hold the column's first variable stand for all of them. The graph and `stop` outlive
// it.
class RootedSets {
 public:
  using Visitor = std::function<bool(std::span<const int> members, int b)>;

  // `overlap` is as in SetGrower.
  RootedSets(const LiftedGraph& graph, int overlap, const std::stop_token& stop)
      : graph_(graph), overlap_(overlap), stop_(stop), touched_(graph.checks()) {}

  // Visits the sets of exactly `a` variables and at most `max_b` unsatisfied checks. Returns false
  // if `visit` did, or if that would take more than `most_work`.
  bool Visit(int column, int a, int max_b, const Visitor& visit, double most_work = 1e18);

  // About how many nanoseconds all calls have taken.
  double work() const { return work_; }

 private:
  int Unsatisfied(std::span<const int> members);

  const LiftedGraph& graph_;
  int overlap_;
  const std::stop_token& stop_;
  std::map<int, std::pair<int, SetGrower<LiftedGraph>>> growers_;  // By a, with their max_b.
  std::vector<uint8_t> touched_;                                   // All zero between calls.
  double work_ = 0;
};

}  // namespace subfloor
