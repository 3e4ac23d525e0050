#include "worker/search/enumerator.h"

#include "worker/search/set_grower.h"

namespace subfloor {

SearchEffort EnumerateSets(const Code& code, const Orbits& orbits, const SearchRange& range,
                           const SearchPart& part,
                           const std::function<bool(std::span<const int>)>& visit,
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

}  // namespace subfloor
