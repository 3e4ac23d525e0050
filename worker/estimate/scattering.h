#pragma once

#include <span>
#include <vector>

#include "common/code/code.h"
#include "common/seeded_random.h"
#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Tilts sites anywhere in a frame, each by lot, half way towards an error. That makes a noisier
// frame, and reaches the failures that need many errors but no particular set. The channel's sites
// are independent. `sampler` outlives it.
class Scattering {
 public:
  // `means` has the mean number of tilted sites of each component, at most half of all.
  Scattering(const Code& code, FrameSampler& sampler, std::span<const double> means);

  // Tilts the frame last drawn.
  void Scatter(size_t component, SeededRandom& random);

  // Writes each component's density at a frame over the channel's. `ratios[feature * stride]` is a
  // log ratio of the frame.
  void Densities(const float* ratios, size_t stride, std::span<double> densities) const;

 private:
  FrameSampler& sampler_;
  int sites_;
  std::vector<double> chances_;  // Of a site being tilted, by component.
  std::vector<double> running_;  // The sum of the moments of the patterns, from pattern 1.
};

}  // namespace subfloor
