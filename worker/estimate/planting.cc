#include "worker/estimate/planting.h"

#include <algorithm>
#include <cmath>
#include <map>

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

Planting::Planting(const Code& code, FrameSampler& sampler, std::span<const PlantedClass> classes)
    : sampler_(sampler),
      classes_(classes),
      rules_(code),
      features_(code.n()),
      log_moments_(size_t{1} << sampler.site_bits()) {
  for (int v = 0; v < code.n(); ++v) {
    std::vector<Feature> own;
    AppendFeatures(WrongWord{{v, 1}}, 1, sampler, own);
    if (own.empty()) continue;
    sent_.push_back(v);
    features_[v] = own[0];
  }
  for (size_t pattern = 1; pattern < log_moments_.size(); pattern *= 2) {
    for (size_t t = 0; t < kPlantedTilts.size(); ++t)
      log_moments_[pattern][t] = std::log(sampler.Moment(pattern, kPlantedTilts[t]));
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
    for (const int v : sent_) seen.push_back(ratios[features_[v]]);
  }
  const double weak = std::min(kMostWeak, kWeakBranching / Branching(code));
  const auto cut = seen.end() - 1 - static_cast<ptrdiff_t>(weak * static_cast<double>(seen.size()));
  std::nth_element(seen.begin(), cut, seen.end());
  threshold_ = std::min(*cut, -1e-3F);  // A wrong bit is always weak.
}

bool Planting::HasOwnSites(const Growth& growth) const {
  const int bits = sampler_.site_bits();
  for (int i = 1; i < growth.a && bits > 1; ++i) {
    for (int j = 0; j < i; ++j) {
      if (features_[growth.variables[i]] >> bits == features_[growth.variables[j]] >> bits)
        return false;
    }
  }
  return true;
}

double Planting::Term(const Growth& growth, double log_ratio, size_t planted, size_t t) const {
  double log = kPlantedTilts[t] * log_ratio;
  for (const int v : growth.members()) log -= log_moments_[features_[v] % log_moments_.size()][t];
  return std::exp(std::min(log, kLargestLogDensity)) / classes_[planted].growths;
}

std::optional<double> Planting::Plant(const Growth& growth, size_t planted, size_t t,
                                      SeededRandom& random) {
  if (!HasOwnSites(growth)) return std::nullopt;
  double sum = 0;
  for (const int v : growth.members()) {
    const float ratio = sampler_.Tilt(features_[v], kPlantedTilts[t], random.Unit());
    if (ratio <= threshold_) return std::nullopt;
    sum += ratio;
  }
  return Term(growth, sum, planted, t);
}

bool Planting::Densities(const float* ratios, size_t stride, std::span<double> densities) {
  std::ranges::fill(densities, 0);
  std::vector<int> weak;
  for (const int v : sent_) {
    if (ratios[features_[v] * stride] > threshold_) weak.push_back(v);
  }
  rules_.Allow(weak);

  // A closed growth goes on in the same ways whatever the order of its variables, so those with the
  // same variables are followed once, with their number. The map has them in order of size.
  std::map<std::pair<int, Growth>, double> closed;
  for (const int v : weak) closed[{1, rules_.Root(v)}] = 1;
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
        std::ranges::sort(std::span(grown.variables).first(grown.a));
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
    for (const int v : growth.members()) sum += ratios[features_[v] * stride];
    for (size_t t = 0; t < kPlantedTilts.size(); ++t)
      densities[planted * kPlantedTilts.size() + t] += ways * Term(growth, sum, planted, t);
  }
  return true;
}

}  // namespace subfloor
