#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "worker/design/array_codes/row_labellings.h"

namespace subfloor {

// A shape to avoid, with all the ways in which it can lie in the row groups.
struct Target {
  SetShape shape;
  std::vector<RowLabelling> labellings;
};

std::vector<Target> TargetsOf(std::vector<SetShape> shapes);

// The copies of a shape in the separable code with these rows and all p column groups.
int64_t CountCopies(const Target& target, const std::vector<int>& rows, int p);

// Visits the column groups of a shape's variables, once for each p copies that differ only in
// their place within the circulants.
void VisitBlockCopies(const Target& target, const RowLabelling& labelling,
                      const std::vector<int>& rows, int p,
                      const std::function<void(const std::vector<int>&)>& visit);

// Adding a constant to the rows, or multiplying them by one, gives the same code. So only
// selections that start with 0 and 1 are needed. This is their number, at most 1e18.
int64_t CountSelections(int p, int gamma);

// Goes through those selections in lexicographic order, from number `first` up to `end`, and visits
// each that is the least of its equivalence class, for as long as `visit` returns true.
void VisitRowClasses(int p, int gamma, int64_t first, int64_t end,
                     const std::function<bool(const std::vector<int>&)>& visit);

}  // namespace subfloor
