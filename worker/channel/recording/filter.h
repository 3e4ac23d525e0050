#pragma once

#include <vector>

namespace subfloor {

// A filter with a finite response: out[i] gets taps[t] * in[i - first - t].
struct Filter {
  int first = 0;
  std::vector<float> taps;
};

inline constexpr int kFilterGroup = 64;

// Adds the filtered input to the first `count` of `out`, a multiple of kFilterGroup. `in` must be
// readable as far as the filter reaches on both sides.
void AddFiltered(const Filter& filter, const float* in, int count, float* out);

}  // namespace subfloor
