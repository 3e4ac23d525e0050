#pragma once

#include <vector>

#include "worker/search/symmetry.h"

namespace subfloor {

// Which labels have to be equal.
struct LabelStructure {
  bool circulant = false;  // All along each circulant.
  bool coupled = false;    // At every position of a chain.
};

// Edges that share a label, and variables whose columns do.
struct LabelGroups {
  // Throws InputError if the graph does not have the structure.
  LabelGroups(const Code& code, const Symmetry& symmetry, LabelStructure structure);

  std::vector<int> of_edge;  // Numbered from 0 in order of first edge.
  std::vector<std::vector<int>> edges;
  std::vector<int> of_variable;
  std::vector<std::vector<int>> variables;
};

}  // namespace subfloor
