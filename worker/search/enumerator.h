#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <stop_token>

#include "common/sets/family.h"
#include "worker/search/orbits.h"

namespace subfloor {

// Which sets to enumerate: the connected ones of exactly `size` variables, with at most `max_b`
// checks that are bound to be unsatisfied, and no more at any variable than the family tolerates.
// In a binary code those are the checks of odd degree. Otherwise they are the checks of degree 1,
// and the sets are the candidates that some labels would make real.
struct SearchRange {
  SetFamily family = SetFamily::kAbsorbing;
  int size = 1;
  int max_b = 0;
};

// One of `parts` disjoint parts of a search.
struct SearchPart {
  int number = 0;
  int parts = 1;
  uint64_t max_nodes = UINT64_MAX;
  // Prunes by a tighter bound, which about halves the time. The sets are the same, but their order
  // and the count of nodes are not, and seeded estimates and designs depend on those.
  bool covers = false;
};

struct SearchEffort {
  uint64_t nodes = 0;
  bool complete = true;  // False if it was stopped or reached max_nodes.
};

// Calls `visit` once with each representative (see Orbits), for as long as it returns true.
SearchEffort EnumerateSets(const Code& code, const Orbits& orbits, const SearchRange& range,
                           const SearchPart& part,
                           const std::function<bool(std::span<const int>)>& visit,
                           const std::stop_token& stop = {});

}  // namespace subfloor
