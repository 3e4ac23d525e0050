#pragma once

#include <vector>

#include "common/channel/recording.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// The BCJR detector, with one run of samples in each SIMD lane. It works on probabilities, and
// resolves LLRs up to about 25. Not thread-safe.
class Bcjr {
 public:
  Bcjr(const Trellis& trellis, int length);

  int lanes() const { return lanes_; }

  // In all three, the value of a lane at position i is at i * lanes() + lane.
  // The trellis's `order` samples before position 0 can be set too.
  float* samples() { return samples_.data() + kMaxPredictorTaps * lanes_; }
  // P(1) / P(0) for each bit, from elsewhere. Nothing is known of the bits before position 0.
  float* priors() { return priors_.data(); }
  // P(1) / P(0) from the samples and the other bits' priors.
  const float* extrinsics() const { return extrinsics_.data(); }

  void Run();

 private:
  int memory_;
  int order_;
  int length_;
  int lanes_;
  std::vector<float> branches_;
  AlignedVector<float> samples_;
  AlignedVector<float> priors_;
  AlignedVector<float> extrinsics_;
  AlignedVector<float> forward_;
  AlignedVector<float> weights_;  // Of the branches at the last positions.
};

}  // namespace subfloor
