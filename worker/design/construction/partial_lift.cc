#include "worker/design/construction/partial_lift.h"

#include <utility>
#include "common/stop_scope.h"
#include "worker/design/construction/rooted_sets.h"

namespace subfloor {

PartialLift::PartialLift(int rows, int z, const LiftGoal& goal, const std::stop_token& stop)
    : array_{rows, 0, z, {}}, goal_(goal), stop_(stop), links_(rows) {}

void PartialLift::OpenColumn() {
  const size_t nodes = array_.rows + ++array_.columns;
  if (links_.size() < nodes) links_.resize(nodes);
  if (seen_.size() < nodes * array_.z) seen_.resize(nodes * array_.z);
}

void PartialLift::Add(int row, int shift) {
  const auto block = static_cast<int>(array_.blocks.size());
  const int column = array_.columns - 1;
  array_.blocks.push_back({row, column, shift});
  links_[row].push_back({block, array_.rows + column, shift});
  links_[array_.rows + column].push_back({block, row, array_.z - shift});
}

void PartialLift::RemoveBlock() {
  links_[array_.blocks.back().row].pop_back();
  links_[array_.rows + array_.blocks.back().column].pop_back();
  array_.blocks.pop_back();
}

void PartialLift::RemoveColumns(int count) {
  array_.columns -= count;
  while (!array_.blocks.empty() && array_.blocks.back().column >= array_.columns) RemoveBlock();
}

// Two paths from one variable that meet make a cycle of at most their two lengths.
bool PartialLift::KeepsGirth(int column) {
  ThrowIfStopped();
  const int z = array_.z;
  ++search_;
  queue_.assign(1, {array_.rows + column, 0, -1});
  seen_[static_cast<size_t>(array_.rows + column) * z] = search_;
  work_ += 40;
  size_t next = 0;
  for (int depth = 1; depth < goal_.girth / 2; ++depth) {
    for (const size_t end = queue_.size(); next < end; ++next) {
      const Arrival from = queue_[next];
      work_ += 3.0 * static_cast<double>(links_[from.node].size());
      for (const auto& [block, to, offset] : links_[from.node]) {
        if (block == from.block) continue;
        const int index = from.index + offset - (from.index + offset >= z ? z : 0);
        if (std::exchange(seen_[static_cast<size_t>(to) * z + index], search_) == search_)
          return false;
        queue_.push_back({to, index, block});
      }
    }
  }
  return true;
}

bool PartialLift::AvoidsSets(int column) {
  if (goal_.max_a == 0) return true;
  const LiftedGraph graph(array_);
  RootedSets sets(graph, 1, stop_);
  bool avoids = true;
  for (int a = goal_.girth / 2; a <= goal_.max_a && avoids; ++a)
    avoids = sets.Visit(column, a, goal_.max_b, [](auto /*members*/, int /*b*/) { return false; });
  work_ += sets.work() + 5.0 * graph.edges();
  return avoids;
}

}  // namespace subfloor
