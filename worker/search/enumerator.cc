#include "worker/search/enumerator.h"

#include "common/code/hidden_circulants.h"
#include "worker/search/set_grower.h"

namespace subfloor {
namespace {

using SetVisitor = std::function<bool(std::span<const int>)>;

// The sets that hold a root and no variable of an earlier orbit.
SearchEffort GrowFromRoots(const Code& code, const Orbits& orbits, const SearchRange& range,
                           const SearchPart& part, const SetVisitor& visit,
                           const std::stop_token& stop) {
  SetGrower grower(code, range, LargestOverlap(code, orbits.roots()), stop);
  grower.Begin(part, orbits.roots().size());
  std::vector<std::vector<int>> by_orbit(orbits.roots().size());
  for (int v = 0; v < code.n(); ++v) {
    if (orbits.orbit(v) < std::ssize(by_orbit)) by_orbit[orbits.orbit(v)].push_back(v);
  }
  for (size_t i = 0; i < by_orbit.size() && grower.effort().complete; ++i) {
    grower.GrowFrom(orbits.roots()[i], visit);
    for (const int v : by_orbit[i]) grower.Bar(v);
  }
  return grower.effort();
}

}  // namespace

SearchEffort EnumerateSets(const Code& code, const Orbits& orbits, const SearchRange& range,
                           const SearchPart& part, const SetVisitor& visit,
                           const std::stop_token& stop) {
  const std::optional<Entry>& closing = orbits.closing();
  if (!closing) return GrowFromRoots(code, orbits, range, part, visit, stop);

  // The sets of the odd variable grow in the real graph. All others are the same in the closed one.
  const Code closed = WithEdge(code, *closing);
  SetGrower odd(code, range, LargestOverlap(closed, orbits.roots()), stop);
  odd.Begin(part, 1);
  odd.GrowFrom(closing->variable, visit);
  if (!odd.effort().complete) return odd.effort();
  std::vector<int> set;
  const auto visit_once = [&](std::span<const int> grown) {
    set.assign(grown.begin(), grown.end());
    return !orbits.TurnIntoRepresentative(set) || visit(set);
  };
  SearchPart rest = part;
  rest.max_nodes -= odd.effort().nodes;
  SearchEffort effort = GrowFromRoots(closed, orbits, range, rest, visit_once, stop);
  effort.nodes += odd.effort().nodes;
  return effort;
}

}  // namespace subfloor
