#include "worker/decoder/frame_decoder.h"

#include <algorithm>

namespace subfloor {

double DelayOf(int iterations, float margin_before, float margin) {
  // A tie was wrong too, and has to give a later time than no error at all.
  constexpr double kTie = 0.01;
  // The first iteration has none before it. Any constant will do, since only the order matters.
  const double behind = iterations == 1 ? 1 : std::max(0.0F, -margin_before) + kTie;
  return iterations - 1 + behind / (behind + std::max(0.0F, margin));
}

}  // namespace subfloor
