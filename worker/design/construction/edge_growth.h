#pragma once

#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Seconds for a code that fits in the cache, and a minute or two for the longest.
inline constexpr double kUsualGrowthSteps = 3e9;

// Progressive edge growth (Hu, Eleftheriou and Arnold): each edge goes to a check as far from its
// variable as there is, and of those to one with the fewest edges. Ties go to the check whose
// shortest new cycles have the most edges leaving them, which is the ACE rule of Xiao and
// Banihashemi, and then by lot.
//
// `degrees` has one for each variable, and none is above `checks`. The searches take about `steps`
// between them, so the cycles of a long code are only as long as a share of those reaches.
Code GrowEdges(const std::vector<int>& degrees, int checks, uint64_t seed,
               double steps = kUsualGrowthSteps);

}  // namespace subfloor
