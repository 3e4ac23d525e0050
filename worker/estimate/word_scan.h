#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

inline constexpr size_t kScanLanes = 16;

struct ScanHit {
  uint32_t word;
  uint32_t lane;
  float sum;
};

// Sums `ratios[feature * kScanLanes + lane]` over each word, whose features run from starts[i] to
// starts[i + 1], and replaces `hits` by the sums that reach their lane's threshold, in word order.
void ScanWords(std::span<const Feature> features, std::span<const uint32_t> starts,
               const float* ratios, const float* thresholds, std::vector<ScanHit>& hits);

}  // namespace subfloor
