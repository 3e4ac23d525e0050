#include "worker/design/graph_optimiser/closed_cycles.h"

#include <algorithm>
#include "common/stop_scope.h"

namespace subfloor {

void ClosedCycles::Arrivals::Clear() {
  for (const int node : reached_) weights_[node] = 0;
  reached_.clear();
}

ClosedCycles::ClosedCycles(const LiftedGraph& graph, std::span<const double> weights, bool eights)
    : graph_(graph),
      eights_(eights),
      first_checks_(graph.checks()),
      second_variables_(graph.n()),
      second_checks_(graph.checks()) {
  // A product of four must not vanish in a float.
  constexpr double kLeastWeight = 1e-8;
  for (const double weight : weights)
    weights_.insert(weights_.end(), graph.z(), static_cast<float>(std::max(weight, kLeastWeight)));
}

void ClosedCycles::Release(int block) {
  ThrowIfStopped();
  for (Arrivals* arrivals : {&first_checks_, &second_variables_, &second_checks_})
    arrivals->Clear();
  const int column = graph_.array().blocks[block].column;
  root_ = column * graph_.z();
  size_t steps = 0;
  for (int slot = 0; slot < graph_.weight(column); ++slot) {
    if (slot == block - graph_.first_block(column)) continue;
    const int start = graph_.variable_checks(root_)[slot];
    for (const int first : graph_.check_variables(start)) {
      if (first == root_) continue;
      const float weight = weights_[root_] * weights_[first];
      for (const int check : graph_.variable_checks(first)) {
        if (check == start) continue;
        first_checks_.Add(check, weight);
        for (const int second : graph_.check_variables(check)) {
          if (second == first || second == root_) continue;
          const float longer = weight * weights_[second];
          if (eights_) second_variables_.Add(second, longer);
          for (const int last : graph_.variable_checks(second)) {
            if (last != check) second_checks_.Add(last, longer);
          }
          steps += graph_.variable_degree(second);
        }
      }
    }
  }
  work_ += 100 + 3.0 * static_cast<double>(steps);
}

CycleWeights ClosedCycles::At(int check) {
  if (!eights_) {
    work_ += 10;
    return {first_checks_[check], second_checks_[check], 0};
  }
  float eight = 0;
  int steps = 0;
  for (const int third : graph_.check_variables(check)) {
    if (third == root_) continue;
    float arriving = -second_checks_[check];
    for (const int other : graph_.variable_checks(third)) arriving += second_checks_[other];
    // Those that came to its other checks through the variable itself would turn back.
    const int degree = graph_.variable_degree(third);
    arriving -= static_cast<float>(degree - 2) * second_variables_[third];
    eight += weights_[third] * std::max(0.0F, arriving);
    steps += degree;
  }
  work_ += 30 + 1.5 * steps;
  return {first_checks_[check], second_checks_[check], eight};
}

}  // namespace subfloor
