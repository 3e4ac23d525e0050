#pragma once

#include <optional>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Circulants that the matrix shows only once it is renumbered.
struct HiddenCirculants {
  int z = 1;
  // Where one step within the circulants takes each node: the variables, then the checks, which
  // count from n. Every node comes back after exactly z steps.
  std::vector<int> shift;
  // An edge that the graph must be given for the shift to be an automorphism.
  std::optional<Entry> closing;
};

// Finds the largest circulants of two kinds of code:
// - A quasi-cyclic code whose checks are in order, and whose columns are in any order.
// - A repeat-accumulate code like DVB-S2's, with both in any order. Its parity bits join the checks
//   into a staircase, which one more edge closes into a ring. The shift turns that ring.
std::optional<HiddenCirculants> FindHiddenCirculants(const Code& code);

// The graph of `code` with one more edge.
Code WithEdge(const Code& code, const Entry& edge);

}  // namespace subfloor
