#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "common/code/code.h"
#include "worker/design/designers/design.h"
#include "worker/search/symmetry.h"

namespace subfloor {

// A design is checked on its expanded matrix, by code that knows nothing of how it was made. Each
// check adds a sentence to `built`, and throws std::runtime_error if the counts differ.

// Makes it the design's code, and writes its length and design rate.
const Code& KeepCode(Code code, BuiltDesign& built);

// `what` is "the code", for example.
void CheckCycles(const Code& code, uint64_t cycles6, const std::string& what, BuiltDesign& built);

// The code must have these counts. With `all_shapes`, they are every absorbing set up to `max_a`
// and `max_b`. A search that would take long is given up, and the sentence says so.
void CheckSets(const Code& code, const Symmetry& symmetry,
               const std::vector<std::pair<SetShape, uint64_t>>& counts, int max_a, int max_b,
               bool all_shapes, const std::stop_token& stop, BuiltDesign& built);

// The same for the sets that a design of rows or columns is to avoid.
void CheckAvoided(const DesignSettings& settings, const Code& code, const Symmetry& symmetry,
                  const std::vector<std::pair<SetShape, uint64_t>>& counts,
                  const std::stop_token& stop, BuiltDesign& built);

// ",rows=0/1/3/4", with runs as ranges.
std::string RecipeList(const std::string& key, const std::vector<int>& values);

}  // namespace subfloor
