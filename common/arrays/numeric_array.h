#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace subfloor {

// It holds an array to 1.6 GB, and is more than the largest code needs as an alist.
inline constexpr size_t kMaxArrayNumbers = 200'000'000;

// A table of real numbers. A plain list is one row.
struct NumericArray {
  size_t rows = 0;
  size_t columns = 0;
  std::vector<double> values;  // Row after row.

  double at(size_t row, size_t column) const { return values[row * columns + column]; }
};

// Past every size if the number is no index.
inline size_t IndexOf(double number) {
  const bool fits = number >= 0 && number <= kMaxArrayNumbers && number == std::floor(number);
  return fits ? static_cast<size_t>(number) : kMaxArrayNumbers + 1;
}

inline NumericArray Transposed(const NumericArray& array) {
  NumericArray turned{array.columns, array.rows, std::vector<double>(array.values.size())};
  for (size_t row = 0; row < array.rows; ++row) {
    for (size_t column = 0; column < array.columns; ++column)
      turned.values[column * array.rows + row] = array.at(row, column);
  }
  return turned;
}

}  // namespace subfloor
