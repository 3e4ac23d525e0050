#pragma once

#include <cstdint>
#include <span>

#include "worker/channel/random/counter_random.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// Standard normal values by the Box-Muller method, right out to 11 standard deviations.
// Not thread-safe.
class GaussianSource {
 public:
  // Each run of this many values comes from half as many radius words, then as many angle words.
  static constexpr int kGroup = 32;
  // A 31-bit radius word below this is too coarse, and is extended from Stream::kNoiseDetail.
  static constexpr int32_t kCoarseRadius = 4096;

  explicit GaussianSource(const CounterRandom& random) : random_(random) {}

  // The size of `values` is a multiple of kGroup.
  void Draw(uint64_t frame, std::span<float> values);

  // Replaces each new value w by keep * old + fresh * w.
  void Blend(uint64_t frame, std::span<const float> old, float keep, float fresh,
             std::span<float> values);

 private:
  CounterRandom random_;
  AlignedVector<int32_t> words_;
};

}  // namespace subfloor
