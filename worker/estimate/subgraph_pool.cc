#include "worker/estimate/subgraph_pool.h"

#include <algorithm>
#include <cmath>

#include "common/stats/weights.h"

namespace subfloor {
namespace {

struct WeightedGrowth {
  Growth growth;
  double weight;
};

// A growth that is only written out if it is kept.
struct Offspring {
  int parent;
  int node;
};

// Systematic resampling of `count` items: calls keep(index, its new weight) for at most `breadth`.
template <class Weight, class Keep>
void Resample(size_t count, int breadth, SeededRandom& random, const Weight& weight,
              const Keep& keep) {
  if (count <= static_cast<size_t>(breadth)) {
    for (size_t i = 0; i < count; ++i) keep(i, weight(i));
    return;
  }
  double spacing = 0;
  for (size_t i = 0; i < count; ++i) spacing += weight(i);
  spacing /= breadth;
  double until_next = random.Unit() * spacing;
  for (size_t i = 0; i < count; ++i) {
    int hits = 0;
    for (until_next -= weight(i); until_next < 0; until_next += spacing) ++hits;
    if (hits > 0) keep(i, hits * spacing);
  }
}

std::vector<int> SentNodes(const Code& code) {
  std::vector<int> sent;
  for (int node = 0; node < code.n() * (code.q() - 1); ++node) {
    if (!std::ranges::binary_search(code.punctured(), node / (code.q() - 1))) sent.push_back(node);
  }
  return sent;
}

}  // namespace

SubgraphPool::SubgraphPool(const Code& code, std::span<const double> value_weights, int breadth,
                           SeededRandom& random, const std::stop_token& stop) {
  GrowthRules rules(code);
  std::vector<int> roots = SentNodes(code);
  rules.Allow(roots);
  // Shuffled, since an even spacing could fall in step with the circulants.
  random.Shuffle(roots);
  std::vector<WeightedGrowth> parents;
  Resample(
      roots.size(), 4 * breadth, random,
      [&](size_t i) { return WeightOfNode(value_weights, roots[i]); },
      [&](size_t i, double weight) {
        parents.push_back({rules.Root(roots[i]), weight});
      });

  const int b_values = rules.most_b() + 1;
  std::vector<std::vector<Offspring>> strata(static_cast<size_t>(b_values) * kLargestPlanted);
  std::vector<GrowthRules::Step> steps;
  for (int a = 2; a <= kLargestPlanted && !stop.stop_requested(); ++a) {
    for (int parent = 0; parent < std::ssize(parents); ++parent) {
      rules.StepsFrom(parents[parent].growth, steps);
      for (const auto& [node, b, open] : steps)
        strata[open * b_values + b].push_back({parent, node});
    }
    std::vector<WeightedGrowth> grown;
    for (int index = 0; index < std::ssize(strata); ++index) {
      std::vector<Offspring>& stratum = strata[index];
      const int b = index % b_values;
      const int open = index / b_values;
      const auto keep = [&](size_t i, double weight) {
        const auto [parent, node] = stratum[i];
        grown.push_back({GrowthRules::After(parents[parent].growth, {node, b, open}), weight});
        if (open > 0) return;
        Sample& sample = classes_[{a, b}];
        sample.growths.push_back(grown.back().growth);
        sample.running.push_back(weight + (sample.running.empty() ? 0 : sample.running.back()));
      };
      Resample(
          stratum.size(), breadth, random,
          [&](size_t i) {
            return parents[stratum[i].parent].weight * WeightOfNode(value_weights, stratum[i].node);
          },
          keep);
      stratum.clear();
    }
    parents = std::move(grown);
  }
}

double SubgraphPool::Growths(int a, int b) const {
  const auto sample = classes_.find({a, b});
  return sample == classes_.end() ? 0 : sample->second.running.back();
}

const Growth& SubgraphPool::Draw(int a, int b, SeededRandom& random) const {
  const auto& [growths, running] = classes_.at({a, b});
  return growths[std::upper_bound(running.begin(), running.end() - 1,
                                  random.Unit() * running.back()) -
                 running.begin()];
}

std::optional<Plantable> SurveySubgraphs(const Code& code, std::vector<double> value_weights,
                                         uint64_t seed, const std::stop_token& stop) {
  constexpr int kPools = 4;
  // The counts of a class then scatter by at most 60% from pool to pool.
  constexpr double kLeastEffectivePools = 3;
  SeededRandom random(seed);
  std::map<std::pair<int, int>, Weights> counts;
  const int most_b = GrowthRules(code).most_b();
  for (int i = 0; i < kPools; ++i) {
    const SubgraphPool pool(code, value_weights, kUsualBreadth, random, stop);
    if (stop.stop_requested()) return std::nullopt;
    for (int a = 2; a <= kLargestPlanted; ++a) {
      for (int b = 0; b <= most_b; ++b) counts[{a, b}].Add(pool.Growths(a, b));
    }
  }
  std::vector<PlantedClass> classes;
  for (const auto& [size, count] : counts) {
    if (count.EffectiveCount() >= kLeastEffectivePools)
      classes.push_back({size.first, size.second, count.sum / kPools});
  }
  return Plantable{std::move(classes), std::move(value_weights)};
}

}  // namespace subfloor
