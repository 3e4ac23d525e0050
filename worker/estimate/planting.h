#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "common/seeded_random.h"
#include "worker/channel/frame_sampler.h"
#include "worker/estimate/subgraph_growth.h"

namespace subfloor {

// How likely the channel makes each wrong value of a symbol, beside the likeliest. Empty for a
// binary code.
std::vector<double> ValueWeights(const Code& code, const FrameSampler& sampler);

// Tilts the symbols of a subgraph towards being wrong, and finds the density that planting gives
// any frame. A node is *weak* if its log ratio is above a threshold, which on hard reads means
// wrong. A trial counts only if all its planted nodes come out weak, so the density is a sum over
// the growths among a frame's weak nodes, and those are few.
//
// The channel's sites are independent. The arguments of the constructor outlive it. Not
// thread-safe.
class Planting {
 public:
  // It draws some frames with `sampler`, to set the threshold.
  Planting(const Code& code, FrameSampler& sampler, const Plantable& plantable);

  // Tilts the frame last drawn, at kPlantedTilts[t]. Returns the growth's own term in the density
  // of its class, or nothing if the trial does not count.
  std::optional<double> Plant(const Growth& growth, size_t planted, size_t t, SeededRandom& random);

  // For each class and tilt, writes its density at a frame over the channel's.
  // `ratios[feature * stride]` is a log ratio of the frame. A frame with so many growths that
  // counting them would take too long has no density, and then the result is false.
  bool Densities(const float* ratios, size_t stride, std::span<double> densities);

  // The growths that all calls of Densities have followed.
  uint64_t followed() const { return followed_; }

 private:
  std::span<const Feature> FeaturesOf(int node) const {
    return std::span(features_).subspan(starts_[node], starts_[node + 1] - starts_[node]);
  }
  float RatioOf(int node, const float* ratios, size_t stride) const;
  bool HasOwnSites(const Growth& growth) const;
  double Term(const Growth& growth, double log_ratio, size_t planted, size_t t) const;

  FrameSampler& sampler_;
  std::span<const PlantedClass> classes_;
  std::span<const double> value_weights_;
  GrowthRules rules_;
  std::vector<int> sent_;
  std::vector<Feature> features_;
  std::vector<uint32_t> starts_ = {0};  // Of each node in `features_`, and the end.
  std::vector<std::array<double, kPlantedTilts.size()>> log_moments_;  // By pattern.
  float threshold_ = 0;
  uint64_t followed_ = 0;
};

}  // namespace subfloor
