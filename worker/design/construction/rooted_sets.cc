#include "worker/design/construction/rooted_sets.h"
#include <utility>
#include "common/stop_scope.h"

namespace subfloor {

int RootedSets::Unsatisfied(std::span<const int> members) {
  for (const int v : members) {
    for (const int check : graph_.variable_checks(v)) touched_[check] ^= 1;
  }
  int b = 0;
  for (const int v : members) {
    for (const int check : graph_.variable_checks(v)) b += std::exchange(touched_[check], 0);
  }
  return b;
}

bool RootedSets::Visit(int column, int a, int max_b, const Visitor& visit, double most_work) {
  ThrowIfStopped();
  auto known = growers_.find(a);
  if (known == growers_.end() || known->second.first != max_b) {
    growers_.erase(a);
    const SearchRange range{SetFamily::kLeafless, a, max_b};
    known = growers_.try_emplace(a, max_b, SetGrower(graph_, range, overlap_, stop_)).first;
    work_ += 5.0 * graph_.n();
  }
  SetGrower<LiftedGraph>& grower = known->second.second;
  // A node adds and takes away a variable, which tells all those that share a check with it.
  const double edges = graph_.edges();
  const double in_node = 60 + 3 * (edges / graph_.n()) * (edges / graph_.checks());
  grower.Begin({.max_nodes = static_cast<uint64_t>(most_work / in_node)}, 1);
  grower.GrowFrom(column * graph_.z(), [&](std::span<const int> members) {
    return visit(members, Unsatisfied(members));
  });
  work_ += in_node * static_cast<double>(grower.effort().nodes + 1);
  return grower.effort().complete;
}

}  // namespace subfloor
