#pragma once

#include <optional>
#include <vector>

#include "worker/search/graph_labelling.h"

namespace subfloor {

// The symmetry of an unlabelled Tanner graph, as far as it was found. Nothing depends on its being
// all there is.
struct Symmetry {
  // A coupled chain repeats with this many variables a position, each position's checks
  // `block_checks` further down. For any other graph, `block_variables` is n.
  int block_variables = 0;
  int block_checks = 0;
  // The largest size of circulants that the matrix is made of; 1 if there are none.
  int circulant = 1;
  // Automorphisms that keep every position in place.
  std::vector<NodePermutation> generators;
  // If there is one, the symmetry is that of the graph with this edge added. It then has a single
  // generator, whose cycles are all of one length.
  std::optional<Entry> closing;
};

enum class SymmetryDepth {
  kNone,
  kStructure,  // Circulants and coupling, read off the matrix.
  kAll,        // Also any other automorphism, if the graph is small enough to look.
};

Symmetry FindSymmetry(const Code& code, SymmetryDepth depth);

// If `symmetry` is empty, gives it the circulants that a renumbering of the matrix would show.
void AddHiddenCirculants(const Code& code, Symmetry& symmetry);

// Moves every variable and check one place on within its circulant of size z.
NodePermutation CirculantShift(const Code& code, int z);

// Where each edge goes when its ends move; -1 if a node goes to -1 or the image is no edge.
std::vector<int> EdgeImages(const Code& code, const NodePermutation& nodes);

// One position along a coupled chain, forwards for direction 1 and backwards for -1. What would
// leave the chain goes to -1.
NodePermutation ChainShift(const Code& code, const Symmetry& symmetry, int direction);

}  // namespace subfloor
