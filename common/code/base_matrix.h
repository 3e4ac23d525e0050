#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// The number of edges between each check and variable of a protograph, row by row.
using BaseMatrix = std::vector<std::vector<int>>;

inline constexpr int kMaxParallelEdges = 8;
// A search for a lift goes through every block many times.
inline constexpr int kMaxBaseSize = 512;
// Larger girths need circulants that grow out of all bounds.
inline constexpr int kLargestLiftGirth = 24;

// Takes rows such as "1/2/0". Throws InputError unless they make a matrix within the limits, with
// no empty row or column.
BaseMatrix BaseMatrixOf(const std::vector<std::string>& rows);

// No lift by circulants has a larger girth, because of some small part of the base.
struct GirthBound {
  int girth = kLargestLiftGirth;
  const char* part = "";
};
GirthBound GirthBoundOf(const BaseMatrix& base);

}  // namespace subfloor
