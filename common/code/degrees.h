#pragma once

#include <cmath>
#include <string_view>
#include <vector>

namespace subfloor {

// The degrees of n variables, falling, from fractions of the variables such as "2:0.3,3:0.5,8:0.2".
// One degree alone needs no fraction. Throws InputError.
std::vector<int> DegreesOf(std::string_view fractions, int n);

inline int ChecksAtRate(int n, double rate) {
  return static_cast<int>(std::lround(n * (1 - rate)));
}

}  // namespace subfloor
