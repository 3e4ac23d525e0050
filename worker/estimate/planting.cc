#include "worker/estimate/planting.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/container/inlined_vector.h"
#include "common/stats/weights.h"
#include "worker/channel/tilt.h"

namespace subfloor {
namespace {

// The threshold lets a path among the weak bits go on in this many ways at each step. More would
// cover frames whose subgraph has a fairly strong bit, at a cost that grows with its fourth power.
constexpr double kWeakBranching = 2;

// The most growths that are followed in one frame, beside those of a typical frame of its length.
constexpr size_t kMostGrowths = 30'000;
constexpr size_t kGrowthsForEachWeakBit = 60;

// The mean number of variables that a path can step to.
double Branching(const Code& code) {
  double by_variables = 0;
  double by_checks = 0;
  for (int edge = 0; edge < code.edges(); ++edge) {
    by_variables += code.variable_degree(code.variable(edge)) - 1;
    by_checks += code.check_degree(code.check(edge)) - 1;
  }
  return std::max(1.0, by_variables * by_checks / code.edges() / code.edges());
}

}  // namespace

std::vector<double> ValueWeights(const Code& code, const FrameSampler& sampler) {
  // Symbols lie across the cells of Flash in at most this many ways.
  constexpr int kAlignments = 12;
  if (code.q() == 2) return {};
  std::vector<double> weights(code.q() - 1, 1e-250);
  for (int v = 0, sent = 0; v < code.n() && sent < kAlignments; ++v) {
    if (sampler.PlaceOf(v) < 0) continue;
    ++sent;
    for (int value = 1; value < code.q(); ++value) {
      std::vector<Feature> features;
      AppendFeatures(WrongWord{{v, static_cast<Symbol>(value)}}, code.field().bits(), sampler,
                     features);
      double bound = 1;
      for (const Feature feature : features)
        bound *= sampler.Moment(feature % (1U << sampler.site_bits()), 0.5);
      weights[value - 1] += bound;
    }
  }
  const double most = std::ranges::max(weights);
  for (double& weight : weights) weight = RoundedToBits(std::max(weight / most, 1e-20), 8);
  return weights;
}

Planting::Planting(const Code& code, FrameSampler& sampler, const Plantable& plantable)
    : sampler_(sampler),
      classes_(plantable.classes),
      value_weights_(plantable.value_weights),
      rules_(code),
      log_moments_(size_t{1} << sampler.site_bits()) {
  for (int node = 0; node < rules_.nodes(); ++node) {
    const WrongSymbol symbol = rules_.SymbolOf(node);
    AppendFeatures({&symbol, 1}, code.field().bits(), sampler, features_);
    if (features_.size() > starts_.back()) sent_.push_back(node);
    starts_.push_back(features_.size());
  }
  for (size_t pattern = 1; pattern < log_moments_.size(); ++pattern) {
    for (size_t t = 0; t < kPlantedTilts.size(); ++t)
      log_moments_[pattern][t] =
          std::log(std::max(sampler.Moment(pattern, kPlantedTilts[t]), 1e-250));
  }

  // Any threshold gives an unbiased estimate, so a rough quantile is enough. It comes from frames
  // that no trial has.
  constexpr size_t kBitsForQuantile = 20'000;
  constexpr double kMostWeak = 0.2;
  std::vector<float> ratios(sampler.features());
  std::vector<float> seen;
  for (uint64_t frame = UINT64_MAX; seen.size() < kBitsForQuantile; --frame) {
    sampler.Draw(frame);
    sampler.LogRatios(ratios.data(), 1);
    for (const int node : sent_) seen.push_back(RatioOf(node, ratios.data(), 1));
  }
  const double weak = std::min(kMostWeak, kWeakBranching / Branching(code));
  const auto cut = seen.end() - 1 - static_cast<ptrdiff_t>(weak * static_cast<double>(seen.size()));
  std::nth_element(seen.begin(), cut, seen.end());
  threshold_ = std::min(*cut, -1e-3F);  // A wrong bit is always weak.
}

float Planting::RatioOf(int node, const float* ratios, size_t stride) const {
  float sum = 0;
  for (const Feature feature : FeaturesOf(node)) sum += ratios[feature * stride];
  return sum;
}

bool Planting::HasOwnSites(const Growth& growth) const {
  const int bits = sampler_.site_bits();
  if (bits == 1) return true;
  absl::InlinedVector<Feature, 2 * kLargestPlanted> sites;
  for (const int node : growth.members()) {
    for (const Feature feature : FeaturesOf(node)) {
      if (std::ranges::count(sites, feature >> bits) > 0) return false;
      sites.push_back(feature >> bits);
    }
  }
  return true;
}

double Planting::Term(const Growth& growth, double log_ratio, size_t planted, size_t t) const {
  double log = kPlantedTilts[t] * log_ratio;
  double weight = 1;
  for (const int node : growth.members()) {
    weight *= WeightOfNode(value_weights_, node);
    for (const Feature feature : FeaturesOf(node))
      log -= log_moments_[feature % log_moments_.size()][t];
  }
  return std::exp(std::min(log, kLargestLogDensity)) * weight / classes_[planted].growths;
}

std::optional<double> Planting::Plant(const Growth& growth, size_t planted, size_t t,
                                      SeededRandom& random) {
  if (!HasOwnSites(growth)) return std::nullopt;
  double sum = 0;
  for (const int node : growth.members()) {
    float ratio = 0;
    for (const Feature feature : FeaturesOf(node))
      ratio += sampler_.Tilt(feature, kPlantedTilts[t], random.Unit());
    if (ratio <= threshold_) return std::nullopt;
    sum += ratio;
  }
  return Term(growth, sum, planted, t);
}

bool Planting::Densities(const float* ratios, size_t stride, std::span<double> densities) {
  std::ranges::fill(densities, 0);
  std::vector<int> weak;
  for (const int node : sent_) {
    if (RatioOf(node, ratios, stride) > threshold_) weak.push_back(node);
  }
  rules_.Allow(weak);

  // A closed growth goes on in the same ways whatever the order of its variables, so those with the
  // same variables are followed once, with their number. The map has them in order of size.
  std::map<std::pair<int, Growth>, double> closed;
  for (const int node : weak) closed[{1, rules_.Root(node)}] = 1;
  size_t budget = kMostGrowths + kGrowthsForEachWeakBit * weak.size();
  std::vector<Growth> paths;
  std::vector<GrowthRules::Step> steps;
  for (const auto& [key, ways] : closed) {
    for (paths.push_back(key.second); !paths.empty();) {
      if (budget-- == 0) return false;
      ++followed_;
      const Growth path = paths.back();
      paths.pop_back();
      rules_.StepsFrom(path, steps);
      for (const GrowthRules::Step& step : steps) {
        Growth grown = GrowthRules::After(path, step);
        if (grown.open > 0) {
          paths.push_back(grown);
          continue;
        }
        std::ranges::sort(std::span(grown.nodes).first(grown.a));
        closed[{grown.a, grown}] += ways;
      }
    }
  }

  for (const auto& [key, ways] : closed) {
    const Growth& growth = key.second;
    const size_t planted = std::ranges::find_if(classes_,
                                                [&](const PlantedClass& each) {
                                                  return each.a == growth.a && each.b == growth.b;
                                                }) -
                           classes_.begin();
    if (planted == classes_.size() || !HasOwnSites(growth)) continue;
    double sum = 0;
    for (const int node : growth.members()) sum += RatioOf(node, ratios, stride);
    for (size_t t = 0; t < kPlantedTilts.size(); ++t)
      densities[planted * kPlantedTilts.size() + t] += ways * Term(growth, sum, planted, t);
  }
  return true;
}

}  // namespace subfloor
