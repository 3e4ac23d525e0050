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

// The three families of a Proposal behind one numbering of their components, and their densities at
// any frame. The arguments of the constructor outlive it. Not thread-safe.
class ProposalDensity {
 public:
  struct AtFrame {
    std::vector<double> components;  // Each one's density over the channel's.
    bool planting_counted = true;    // If not, no planted trial counts that gives this frame.
  };

  // Throws std::invalid_argument if the proposal does not fit the words, the code or the channel.
  ProposalDensity(const Code& code, const Experiment& experiment, FrameSampler& sampler,
                  const WordList& words, const Proposal& proposal);

  size_t first_planted() const { return first_planted_; }
  size_t first_scattered() const { return first_scattered_; }

  // A family that has no component is not there.
  const Mixture& listed() const { return listed_; }
  Planting& planting() { return *planting_; }
  Scattering& scattering() { return *scattering_; }

  // The density of a listed choice's own word in its component, or of a scattered component, at the
  // frame last drawn. Either is quick, and bounds the whole density from below.
  double OwnDensity(Mixture::Choice choice);
  double ScatteredDensity(std::span<const double> allocation);

  // For at most Mixture::kBatch frames. draw(i) makes frame i the sampler's, and returns the listed
  // word that it was drawn by, or an empty choice.
  std::vector<AtFrame> At(size_t frames, const std::function<Mixture::Choice(size_t)>& draw);

  // Sets the densities of the ownership mixture.
  void Describe(const AtFrame& frame, WeightedFailure& failure) const;

  // About how many seconds all calls of At have taken, by counting their steps.
  double seconds() const {
    constexpr double kSecondsForGrowth = 0.15e-6;
    return listed_.seconds() +
           (planting_ ? kSecondsForGrowth * static_cast<double>(planting_->followed()) : 0);
  }

 private:
  FrameSampler& sampler_;
  const Proposal& proposal_;
  size_t first_planted_;
  size_t first_scattered_;
  Mixture listed_;
  std::optional<Planting> planting_;
  std::optional<Scattering> scattering_;
  std::vector<bool> is_largest_;  // By component.
  AlignedVector<float> ratios_;
};

}  // namespace subfloor
