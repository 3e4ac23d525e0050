#pragma once

#include <array>
#include <vector>

#include "common/seeded_random.h"
#include "common/sets/tilts.h"
#include "worker/channel/frame_sampler.h"
#include "worker/estimate/word_list.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// The distribution that importance sampling draws from: a mixture over every multiple of every
// listed word, at every tilt. With s the word's log-likelihood ratio in a frame, the component
// (word, t) has density e^(t s) / M relative to the channel, where M is the mean of e^(t s).
//
// A class and tilt get the fraction of the trials that the caller sets. Within them, a word's
// fraction is in proportion to its M, which is Chernoff's bound on its being favoured. So the
// mixture's relative density is the sum over classes and tilts of fraction / (sum of M) * (sum of
// e^(t s)). Weighting by the whole mixture means that overlapping sets count nothing twice.
class Mixture {
 public:
  // Frames whose densities are worked out in one pass through the words.
  static constexpr size_t kBatch = 16;

  struct Choice {
    std::span<const Feature> features;
    double tilt = 0;
    size_t group = 0;  // The index of its class in the list.
    size_t tilt_index = 0;
    TiltFactors factors;  // Of the frame that it gave, once that is to be weighed.
  };

  // `allocation` has an entry for each class of `words`. It need not add up to 1.
  Mixture(const Field& field, const FrameSampler& sampler, const WordList& words,
          const std::vector<ByTilt>& allocation);

  // The sum of M at tilt 1/2 over a class: its union-Bhattacharyya bound.
  double UnionBound(size_t group) const { return groups_[group].moments[1]; }

  Choice Choose(SeededRandom& random) const;

  // A word of one class, at kTilts[t].
  Choice ChooseWithin(size_t index, size_t t, SeededRandom& random) const;

  // The logarithm of the chosen word's own term in the relative density, which is a lower bound on
  // the whole. `ratios[feature * stride]` is a log ratio of the frame.
  double LogOwnTerm(const Choice& choice, const float* ratios, size_t stride) const;

  // `ratios[feature * kBatch + i]` is the log ratio in frame i, which was drawn by `choices[i]`
  // or, if that has no features, in some other way.
  // Returns for each frame the terms of its relative density, by class and tilt. Words too unlikely
  // to matter are passed over, which leaves out less than a thousandth of the sum.
  std::vector<std::vector<ByTilt>> Densities(const AlignedVector<float>& ratios,
                                             std::span<const Choice> choices) const;

  // About how many seconds all calls of Densities have taken, by counting their steps.
  double seconds() const { return seconds_; }

 private:
  struct Group {
    std::vector<Feature> features;
    std::vector<uint32_t> starts = {0};  // Of each word in `features`, and the end.
    std::vector<ByTilt> running;         // The sum of M up to the end of each run of words.
    ByTilt moments{};                    // The sum of M over all.
    ByTilt allocation{};

    size_t size() const { return starts.size() - 1; }
    std::span<const Feature> word(size_t i) const {
      return std::span(features).subspan(starts[i], starts[i + 1] - starts[i]);
    }
  };

  double LogFactor(const TiltFactors& factors, std::span<const Feature> word, size_t tilt) const;
  ByTilt MomentsOf(std::span<const Feature> word) const;

  int site_bits_;
  std::vector<ByTilt> pattern_moments_;
  std::vector<Group> groups_;
  std::vector<double> running_allocation_;
  mutable double seconds_ = 0;
};

}  // namespace subfloor
