#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace subfloor {

// The base matrices that a design searches. Their last columns make a triangle: the j-th has its
// first block in row j. That leaves a gap of least - 1 block rows to the encoder. More light
// columns give a better threshold, and usually a worse floor.
struct BaseShape {
  int rows = 0;
  int columns = 0;
  int edges = 0;  // The most.
  int least = 2;  // The weight of the lightest columns.
  int light = 0;  // The most columns of that weight. They are the last.

  int first_in_triangle() const { return columns - (rows - least + 1); }
  int FirstRowOf(int column) const { return std::max(0, column - first_in_triangle()); }
  int LeastWeightOf(int column) const { return least + (column < columns - light ? 1 : 0); }

  // Columns of weight 2 outside the triangle would close cycles, which are codewords.
  bool IsPossible() const {
    return light >= 1 && light <= (least == 2 ? rows - 1 : columns) && LeastWeightOf(0) <= rows &&
           least * columns + columns - light <= edges;
  }

  friend bool operator==(const BaseShape&, const BaseShape&) = default;
};

// Some that are possible, from the best threshold to the lowest floor.
inline std::vector<BaseShape> ShapesToTry(int rows, int columns, int edges) {
  std::vector<BaseShape> shapes;
  for (auto [least, light] : {std::pair(2, rows - 1),
                              {2, 2 * rows / 3},
                              {2, rows / 3},
                              {3, columns},
                              {3, columns / 4},
                              {4, columns}}) {
    const BaseShape shape{rows, columns, edges, least, light};
    if (shape.IsPossible() && std::ranges::count(shapes, shape) == 0) shapes.push_back(shape);
  }
  return shapes;
}

}  // namespace subfloor
