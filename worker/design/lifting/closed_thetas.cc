#include "worker/design/lifting/closed_thetas.h"

#include <algorithm>

namespace subfloor {

ClosedThetas::ClosedThetas(const LiftedGraph& graph, std::span<const double> weights)
    : graph_(graph), closed_(graph.n()), ways_(graph.n()) {
  constexpr double kLeastWeight = 0.12;
  for (const double weight : weights)
    weights_.insert(weights_.end(), graph.z(),
                    weight < kLeastWeight ? 0 : static_cast<float>(weight));
}

const std::vector<ClosedThetas::Joined>& ClosedThetas::JoinedTwice(int from, int barred) {
  joined_.clear();
  for (const int first : graph_.variable_checks(from)) {
    if (first == barred) continue;
    for (const int middle : graph_.check_variables(first)) {
      const float weight = weights_[middle];
      if (weight == 0 || middle == from || middle == root_) continue;
      for (const int second : graph_.variable_checks(middle)) {
        if (second == first) continue;
        for (const int v : graph_.check_variables(second)) {
          if (v == middle) continue;
          if (ways_[v] != 0 && weights_[v] != 0 && v != from)
            joined_.push_back({v, ways_[v] * weight});
          ways_[v] += weight;
        }
        reached_.push_back(second);
      }
    }
  }
  for (const int check : reached_) {
    for (const int v : graph_.check_variables(check)) ways_[v] = 0;
    work_ += 2.5 * static_cast<double>(graph_.check_variables(check).size());
  }
  reached_.clear();
  return joined_;
}

void ClosedThetas::Release(int block) {
  const int column = graph_.array().blocks[block].column;
  root_ = column * graph_.z();
  if (weights_[root_] == 0) return;
  std::ranges::fill(closed_, 0);
  work_ += 0.1 * graph_.n();
  const int released = graph_.variable_checks(root_)[block - graph_.first_block(column)];
  // The root is one of the two, and the edge starts the third way.
  for (const auto& [far, pairs] : JoinedTwice(root_, released)) {
    for (const int check : graph_.variable_checks(far)) {
      for (const int v : graph_.check_variables(check))
        closed_[v] += v == far ? 0 : pairs * weights_[far];
    }
  }
  // The root is one of the three, between a neighbour and the edge.
  for (const int check : graph_.variable_checks(root_)) {
    if (check == released) continue;
    for (const int near : graph_.check_variables(check)) {
      if (near == root_ || weights_[near] == 0) continue;
      for (const auto& [far, pairs] : JoinedTwice(near, check))
        closed_[far] += pairs * weights_[near];
    }
  }
}

double ClosedThetas::At(int check) {
  if (weights_[root_] == 0) return 0;
  float thetas = 0;
  for (const int v : graph_.check_variables(check))
    thetas += v == root_ ? 0 : weights_[v] * closed_[v];
  work_ += 2.0 * static_cast<double>(graph_.check_variables(check).size());
  return thetas * weights_[root_];
}

}  // namespace subfloor
