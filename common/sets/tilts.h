#pragma once

#include <array>

namespace subfloor {

// The strengths at which importance sampling tilts the noise towards a word. At 1/2 the word and
// the one sent are equally likely, and at 1 the noise is as if the word had been sent.
// The values span that range, and a little more, since the best tilt differs from class to class. A
// finer grid would make every trial's weight slower to compute.
inline constexpr std::array kTilts = {0.35, 0.5, 0.65, 0.8, 0.95, 1.1};

// A number for each of them.
using ByTilt = std::array<double, kTilts.size()>;

}  // namespace subfloor
