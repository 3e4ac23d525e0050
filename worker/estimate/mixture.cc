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
// The most of a frame's density that may be passed over, which is far below any interval.
constexpr double kNeglected = 1e-3;
// Keeps sums of M, and the densities that divide by them, within range on very clean channels.
constexpr double kLeastMoment = 1e-250;
// The scan takes all frames of a batch at once, and a word that it finds costs a power at each
// tilt.
constexpr double kSecondsForFeature = 1e-9;
constexpr double kSecondsForHit = 50e-9;

static_assert(kTilts[1] == 0.5);
static_assert(Mixture::kBatch == kScanLanes);

}  // namespace

Mixture::Mixture(const Field& field, const FrameSampler& sampler, const WordList& words,
                 const std::vector<ByTilt>& allocation)
    : site_bits_(sampler.site_bits()), pattern_moments_(size_t{1} << site_bits_) {
  for (size_t pattern = 0; pattern < pattern_moments_.size(); ++pattern) {
    for (size_t t = 0; t < kTilts.size(); ++t) {
      pattern_moments_[pattern][t] = sampler.Moment(pattern, kTilts[t]);
    }
  }
  double total = 0;
  for (const auto& [set_class, symbols] : words) {
    const ByTilt& own_allocation = allocation[groups_.size()];
    Group& group = groups_.emplace_back();
    WrongWord multiple(set_class.a);
    group.features.reserve(symbols.size() * (field.q() - 1));
    group.starts.reserve(group.features.capacity() / set_class.a + 1);
    for (size_t at = 0; at < symbols.size(); at += set_class.a) {
      for (int factor = 1; factor < field.q(); ++factor) {
        for (int i = 0; i < set_class.a; ++i) {
          multiple[i] = {symbols[at + i].variable, field.Multiply(symbols[at + i].value, factor)};
        }
        AppendFeatures(multiple, field.bits(), sampler, group.features);
        group.starts.push_back(group.features.size());
        const ByTilt moments = MomentsOf(group.word(group.size() - 1));
        for (size_t t = 0; t < kTilts.size(); ++t) group.moments[t] += moments[t];
        if (group.size() % kRun == 0) group.running.push_back(group.moments);
      }
    }
    group.allocation = own_allocation;
    for (const double fraction : own_allocation) running_allocation_.push_back(total += fraction);
  }
  for (Group& group : groups_) {
    for (double& fraction : group.allocation) fraction /= total;
  }
}

double Mixture::LogFactor(const TiltFactors& factors, std::span<const Feature> word,
                          size_t tilt) const {
  double product = 1;
  for (const Feature feature : word) product *= factors[feature >> site_bits_][tilt];
  return std::log(product);
}

ByTilt Mixture::MomentsOf(std::span<const Feature> word) const {
  ByTilt product;
  product.fill(1);
  for (const Feature feature : word) {
    const ByTilt& factors = pattern_moments_[feature & (pattern_moments_.size() - 1)];
    for (size_t t = 0; t < kTilts.size(); ++t) product[t] *= factors[t];
  }
  for (double& moment : product) moment = std::clamp(moment, kLeastMoment, 1 / kLeastMoment);
  return product;
}

Mixture::Choice Mixture::Choose(SeededRandom& random) const {
  const size_t component =
      std::upper_bound(running_allocation_.begin(), running_allocation_.end() - 1,
                       random.Unit() * running_allocation_.back()) -
      running_allocation_.begin();
  return ChooseWithin(component / kTilts.size(), component % kTilts.size(), random);
}

Mixture::Choice Mixture::ChooseWithin(size_t index, size_t t, SeededRandom& random) const {
  const Group& group = groups_[index];
  double rest = random.Unit() * group.moments[t];
  const size_t run = std::partition_point(group.running.begin(), group.running.end(),
                                          [&](const ByTilt& sum) { return sum[t] <= rest; }) -
                     group.running.begin();
  if (run > 0) rest -= group.running[run - 1][t];
  size_t word = std::min(run * kRun, group.size() - 1);
  while (word + 1 < group.size() && (rest -= MomentsOf(group.word(word))[t]) >= 0) ++word;
  return {group.word(word), kTilts[t], index, t};
}

double Mixture::LogOwnTerm(const Choice& choice, const float* ratios, size_t stride) const {
  double sum = 0;
  for (const Feature feature : choice.features) sum += ratios[feature * stride];
  const Group& group = groups_[choice.group];
  return (choice.factors.empty() ? choice.tilt * sum
                                 : LogFactor(choice.factors, choice.features, choice.tilt_index)) +
         std::log(group.allocation[choice.tilt_index] / group.moments[choice.tilt_index]);
}

std::vector<std::vector<ByTilt>> Mixture::Densities(const AlignedVector<float>& ratios,
                                                    std::span<const Choice> choices) const {
  std::array<double, kBatch> least_density{};  // As logarithms.
  for (size_t i = 0; i < choices.size(); ++i) {
    if (choices[i].features.empty()) continue;
    least_density[i] = std::max(0.0, LogOwnTerm(choices[i], &ratios[i], kBatch));
  }
  std::vector<std::vector<ByTilt>> terms(choices.size(), std::vector<ByTilt>(groups_.size()));
  std::vector<ScanHit> hits;
  for (size_t index = 0; index < groups_.size(); ++index) {
    const Group& group = groups_[index];
    std::array<float, kBatch> thresholds;
    thresholds.fill(HUGE_VALF);
    ByTilt log_scales;
    for (size_t t = 0; t < kTilts.size(); ++t) {
      log_scales[t] = std::log(group.allocation[t] / group.moments[t]);
      const double allowance =
          std::log(kNeglected * group.moments[t] / static_cast<double>(group.size()));
      for (size_t i = 0; i < choices.size(); ++i) {
        const auto threshold = static_cast<float>((least_density[i] + allowance) / kTilts[t]);
        thresholds[i] = std::min(thresholds[i], threshold);
      }
    }
    ScanWords(group.features, group.starts, ratios.data(), thresholds.data(), hits);
    seconds_ += kSecondsForFeature * static_cast<double>(group.features.size()) +
                kSecondsForHit * static_cast<double>(hits.size());
    for (const auto& [word, frame, sum] : hits) {
      const TiltFactors& factors = choices[frame].factors;
      for (size_t t = 0; t < kTilts.size(); ++t) {
        const double log =
            factors.empty() ? kTilts[t] * sum : LogFactor(factors, group.word(word), t);
        terms[frame][index][t] += std::exp(std::min(log + log_scales[t], kLargestLogDensity));
      }
    }
  }
  return terms;
}

}  // namespace subfloor
