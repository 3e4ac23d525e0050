#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "common/estimate/sampling.h"
#include "worker/estimate/mixture.h"
#include "worker/estimate/planting.h"
#include "worker/estimate/scattering.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// The families of a Proposal behind one numbering of their components, and their densities at any
// frame. The arguments of the constructor outlive it. Not thread-safe.
class ProposalDensity {
 public:
  struct AtFrame {
    std::vector<double> components;  // Each one's density over the channel's.
    bool planting_counted = true;    // If not, no planted trial counts that gives this frame.
  };

  // Throws std::invalid_argument if the proposal does not fit the words, the code or the channel.
  ProposalDensity(const Code& code, const Experiment& experiment, FrameSampler& sampler,
                  const Mixture& listed, const Proposal& proposal);

  size_t first_planted() const { return listed_.components(); }
  size_t first_scattered() const { return first_scattered_; }
  // That of the proposal, scaled to add up to 1.
  const std::vector<double>& allocation() const { return allocation_; }

  // A family that has no component is not there.
  Planting& planting() { return *planting_; }
  Scattering& scattering() { return *scattering_; }

  // Tilts the frame last drawn towards a word of a listed component. Returns that word's own term
  // in the component's density.
  double TiltTowardsWord(size_t component, SeededRandom& random);
  // The scattered components' part of the density at the frame last drawn.
  double ScatteredDensity();

  // For at most Mixture::kBatch frames. draw(i) makes frame i the sampler's, and returns a lower
  // bound on the proposal's density there.
  std::vector<AtFrame> At(size_t frames, const std::function<double(size_t)>& draw);

  // Sets the densities of a failure.
  void Describe(const AtFrame& frame, WeightedFailure& failure) const;

  // About how many seconds all calls of At have taken, by counting their steps, and the part of
  // that which went to planting.
  double seconds() const { return seconds_ + planting_seconds(); }
  double planting_seconds() const;

 private:
  FrameSampler& sampler_;
  const Mixture& listed_;
  bool memoryless_;
  size_t first_scattered_;
  std::vector<double> allocation_;
  std::optional<Planting> planting_;
  std::optional<Scattering> scattering_;
  std::vector<bool> is_largest_;  // By component.
  AlignedVector<float> ratios_;
  double seconds_ = 0;
};

}  // namespace subfloor
