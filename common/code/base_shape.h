#pragma once

#include <algorithm>
#include <vector>

namespace subfloor {

// The base matrices that a design searches. Their last columns make a triangle: the j-th has its
// first block in row j. That leaves a gap of least - 1 block rows to the encoder.
struct BaseShape {
  int rows = 0;
  int columns = 0;
  int edges = 0;  // The most.
  int least = 2;  // The weight of the last column. No other is lighter.

  int first_in_triangle() const { return columns - (rows - least + 1); }
  int FirstRowOf(int column) const { return std::max(0, column - first_in_triangle()); }
  // Columns of weight 2 outside the triangle would close cycles, which are codewords.
  int LeastWeightOf(int column) const {
    return column < first_in_triangle() ? std::max(3, least) : least;
  }

  bool IsPossible() const {
    return least >= 2 && rows < columns && LeastWeightOf(0) <= rows &&
           least * columns + (LeastWeightOf(0) - least) * first_in_triangle() <= edges;
  }
};

// From the lightest columns to the heaviest.
inline std::vector<BaseShape> PossibleShapes(int rows, int columns, int edges) {
  // No floor needs more.
  constexpr int kHeaviest = 5;
  std::vector<BaseShape> shapes;
  for (BaseShape shape{rows, columns, edges}; shape.least <= kHeaviest; ++shape.least) {
    if (shape.IsPossible()) shapes.push_back(shape);
  }
  return shapes;
}

}  // namespace subfloor
