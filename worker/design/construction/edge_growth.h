#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Progressive edge growth (Hu, Eleftheriou and Arnold): each edge goes to a check as far from its
// variable as there is, and of those to one with the fewest edges. Ties go to the check whose
// shortest new cycles have the most edges leaving them, which is the ACE rule of Xiao and
// Banihashemi, and then by lot.
//
// `degrees` has one for each variable, and none is above `checks`. Returns nothing if `stop` cut it
// short.
std::optional<Code> GrowEdges(const std::vector<int>& degrees, int checks, uint64_t seed,
                              const std::stop_token& stop = {});

}  // namespace subfloor
