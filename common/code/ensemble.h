#pragma once

#include <span>
#include <vector>

#include "common/code/base_matrix.h"
#include "common/code/code.h"

namespace subfloor {

// Endless codes with some kinds of variable and check, whose edges are joined at random within
// each kind of edge.
struct Ensemble {
  struct Node {
    double count = 0;        // Only the ratios matter.
    std::vector<int> edges;  // The kind of each, ascending.
    // The rest is for a variable.
    int copies = 1;      // How often it is sent.
    bool counts = true;  // Its errors do.
  };

  int kinds_of_edge = 0;
  std::vector<Node> variables;
  std::vector<std::vector<Node>> layers;  // The checks. A kind of edge belongs to one layer.
  bool structured = false;                // Otherwise all edges are of one kind.
};

Ensemble EnsembleOf(const BaseMatrix& base, std::span<const int> punctured);

// Each has the degree of every node of a large sample.
Ensemble EnsembleOfDegrees(std::span<const int> variables, std::span<const int> checks);

// A code's layers are its block rows, in `order` if that is not empty. A code with too many goes by
// its degrees alone. `counted` is ascending, and if it is empty all columns count.
Ensemble EnsembleOf(const Code& code, std::span<const int> counted, std::span<const int> order);

// One less the checks over the variables, for each symbol that is sent.
double DesignRate(const Ensemble& ensemble);

}  // namespace subfloor
