#pragma once

#include <algorithm>
#include <cmath>

namespace subfloor {

// An LLR of variance s and mean s / 2 tells this many bits. The fit is that of Brannstrom,
// Rasmussen and Grant, which has an inverse.
inline double InformationOf(double variance) {
  return std::pow(1 - std::exp2(-0.3073 * std::pow(variance, 0.8935)), 1.1064);
}

inline double VarianceOf(double information) {
  const double root = std::pow(std::clamp(information, 0.0, 1.0), 1 / 1.1064);
  return std::pow(-std::log2(std::max(1 - root, 1e-17)) / 0.3073 + 0.0, 1 / 0.8935);
}

}  // namespace subfloor
