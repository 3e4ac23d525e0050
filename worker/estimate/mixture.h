#pragma once

#include <array>
#include <memory>
#include <vector>

#include "common/seeded_random.h"
#include "common/sets/tilts.h"
#include "worker/channel/frame_sampler.h"
#include "worker/estimate/listed_features.h"
#include "worker/simd/aligned.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// The components of a proposal that come from lists: each class of words, with all their multiples,
// at every tilt. With s the word's log-likelihood ratio in a frame, the tilted word has the density
// e^(t s) / M relative to the channel, where M is the mean of e^(t s).
//
// Within a component, a word's fraction is in proportion to its M, which is Chernoff's bound on its
// being favoured. So the component's relative density is (sum of e^(t s)) / (sum of M).
//
// Copies share their words, and any number of threads may read one.
class Mixture {
 public:
  // Frames whose densities are worked out in one pass through the words.
  static constexpr size_t kBatch = 16;

  // A frame whose densities are wanted.
  struct Frame {
    TiltFactors factors;
    double least_density = 0;     // A lower bound on that of the whole proposal.
    std::span<double> densities;  // Takes those of the components.
  };

  Mixture() = default;
  Mixture(const Code& code, const Experiment& experiment, const WordList& words);
  Mixture(const Code& code, const Experiment& experiment, const ListedFeatures& words);

  // The other is for the same channel. Its classes follow these.
  void Append(const Mixture& other);

  size_t classes() const { return groups_.size(); }
  size_t components() const { return groups_.size() * kTilts.size(); }
  int SizeOfClass(size_t index) const { return groups_[index]->size; }
  // The sum of M at tilt 1/2 over a class.
  double UnionBound(size_t index) const { return groups_[index]->moments[1]; }

  double TiltOf(size_t component) const {
    return groups_[component / kTilts.size()]->tilts[component % kTilts.size()];
  }

  // Draws a word of a component.
  std::span<const Feature> Choose(size_t component, SeededRandom& random) const;

  // A word's own term in the density of its component, given its log ratio in a frame.
  double Term(size_t component, std::span<const Feature> word, double log_ratio,
              const TiltFactors& factors) const;

  // `ratios[feature * kBatch + i]` is the log ratio in frame i. Words too unlikely to matter are
  // passed over, which leaves out at the very worst a hundredth of the proposal's density, or of 1
  // if that is more. Returns about how many seconds it took, by counting its steps.
  double AddDensities(std::span<const double> allocation, const AlignedVector<float>& ratios,
                      std::span<const Frame> frames) const;

 private:
  struct Group {
    int size = 0;
    ByTilt tilts = kTilts;
    std::vector<ByTilt> pattern_moments;
    std::shared_ptr<const FeatureWords> words;
    std::vector<ByTilt> running;  // The sum of M up to the end of each run of words.
    ByTilt moments{};             // The sum of M over all.
    ByTilt log_moments{};

    ByTilt MomentsOf(std::span<const Feature> word) const;
  };

  int site_bits_ = 0;
  std::vector<std::shared_ptr<const Group>> groups_;
};

}  // namespace subfloor
