#include "worker/estimate/mixture.h"

#include <algorithm>
#include <cmath>

#include "common/estimate/sampling.h"
#include "worker/channel/tilt.h"
#include "worker/estimate/word_scan.h"

namespace subfloor {
namespace {

// A running sum is kept for each run of this many words, which trades memory against a short scan.
constexpr size_t kRun = 32;
// A frame's density would lose this part if every word lay just below what is passed over. Nearly
// all lie far below.
constexpr double kNeglected = 1e-2;
// Keeps sums of M, and the densities that divide by them, within range on very clean channels.
constexpr double kLeastMoment = 1e-250;
// The scan takes all frames of a batch at once, and a word that it finds costs a power at each
// tilt.
constexpr double kSecondsForFeature = 1e-9;
constexpr double kSecondsForHit = 50e-9;

static_assert(kTilts[1] == 0.5);
static_assert(Mixture::kBatch == kScanLanes);

ListedFeatures FeaturesOf(const Code& code, const Experiment& experiment, const WordList& words) {
  ListedFeatures features;
  features.Add(code, experiment, words);
  return features;
}

}  // namespace

Mixture::Mixture(const Code& code, const Experiment& experiment, const WordList& words)
    : Mixture(code, experiment, FeaturesOf(code, experiment, words)) {}

Mixture::Mixture(const Code& code, const Experiment& experiment, const ListedFeatures& words) {
  const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
  site_bits_ = sampler->site_bits();
  const auto tilted_by = [&](double scale) {
    Group group{.pattern_moments = std::vector<ByTilt>(size_t{1} << site_bits_)};
    for (size_t t = 0; t < kTilts.size(); ++t) {
      group.tilts[t] = std::min(scale * kTilts[t], sampler->most_tilt());
      for (size_t pattern = 0; pattern < group.pattern_moments.size(); ++pattern)
        group.pattern_moments[pattern][t] = sampler->Moment(pattern, group.tilts[t]);
    }
    return group;
  };
  const Group usual = tilted_by(1);
  for (const auto& [set_class, listed] : words.classes()) {
    // A lone symbol fails only once its channel value outweighs a saturated message, which lies far
    // beyond the noise of its having been sent. A magnetic medium has only the usual tilts.
    const bool further =
        set_class.a == 1 && !std::holds_alternative<RecordingChannel>(experiment.channel);
    Group group = further ? tilted_by(2) : usual;
    group.size = set_class.a;
    group.words = listed;
    for (size_t word = 0; word < listed->size(); ++word) {
      const ByTilt moments = group.MomentsOf((*listed)[word]);
      for (size_t t = 0; t < kTilts.size(); ++t) group.moments[t] += moments[t];
      if ((word + 1) % kRun == 0) group.running.push_back(group.moments);
    }
    for (size_t t = 0; t < kTilts.size(); ++t) group.log_moments[t] = std::log(group.moments[t]);
    groups_.push_back(std::make_shared<const Group>(std::move(group)));
  }
}

void Mixture::Append(const Mixture& other) {
  groups_.insert(groups_.end(), other.groups_.begin(), other.groups_.end());
}

ByTilt Mixture::Group::MomentsOf(std::span<const Feature> word) const {
  ByTilt product;
  product.fill(1);
  for (const Feature feature : word) {
    const ByTilt& factors = pattern_moments[feature & (pattern_moments.size() - 1)];
    for (size_t t = 0; t < kTilts.size(); ++t) product[t] *= factors[t];
  }
  for (double& moment : product) moment = std::clamp(moment, kLeastMoment, 1 / kLeastMoment);
  return product;
}

std::span<const Feature> Mixture::Choose(size_t component, SeededRandom& random) const {
  const Group& group = *groups_[component / kTilts.size()];
  const FeatureWords& words = *group.words;
  const size_t t = component % kTilts.size();
  double rest = random.Unit() * group.moments[t];
  const size_t run = std::partition_point(group.running.begin(), group.running.end(),
                                          [&](const ByTilt& sum) { return sum[t] <= rest; }) -
                     group.running.begin();
  if (run > 0) rest -= group.running[run - 1][t];
  size_t word = std::min(run * kRun, words.size() - 1);
  while (word + 1 < words.size() && (rest -= group.MomentsOf(words[word])[t]) >= 0) ++word;
  return words[word];
}

double Mixture::Term(size_t component, std::span<const Feature> word, double log_ratio,
                     const TiltFactors& factors) const {
  const size_t t = component % kTilts.size();
  double log = TiltOf(component) * log_ratio;
  if (!factors.empty()) {
    double product = 1;
    for (const Feature feature : word) product *= factors[feature >> site_bits_][t];
    log = std::log(product);
  }
  return std::exp(
      std::min(log - groups_[component / kTilts.size()]->log_moments[t], kLargestLogDensity));
}

double Mixture::AddDensities(std::span<const double> allocation, const AlignedVector<float>& ratios,
                             std::span<const Frame> frames) const {
  std::array<double, kBatch> neglected{};  // As logarithms.
  for (size_t i = 0; i < frames.size(); ++i)
    neglected[i] = std::log(kNeglected * std::max(1.0, frames[i].least_density));
  double seconds = 0;
  std::vector<ScanHit> hits;
  for (size_t index = 0; index < groups_.size(); ++index) {
    const Group& group = *groups_[index];
    const FeatureWords& words = *group.words;
    std::array<float, kBatch> thresholds;
    thresholds.fill(HUGE_VALF);
    for (size_t t = 0; t < kTilts.size(); ++t) {
      // Every component may lose the same amount.
      const double log_words = std::log(static_cast<double>(words.size() * components()) *
                                        allocation[index * kTilts.size() + t]);
      for (size_t i = 0; i < frames.size(); ++i) {
        const double least = (neglected[i] + group.log_moments[t] - log_words) / group.tilts[t];
        thresholds[i] = std::min(thresholds[i], static_cast<float>(least));
      }
    }
    ScanWords(words.features, words.starts, ratios.data(), thresholds.data(), hits);
    seconds += kSecondsForFeature * static_cast<double>(words.features.size()) +
               kSecondsForHit * static_cast<double>(hits.size());
    for (const auto& [word, i, sum] : hits) {
      for (size_t c = index * kTilts.size(); c < (index + 1) * kTilts.size(); ++c)
        frames[i].densities[c] += Term(c, words[word], sum, frames[i].factors);
    }
  }
  return seconds;
}

}  // namespace subfloor
