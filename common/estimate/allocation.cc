#include "common/estimate/allocation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/estimate/tuning.h"
#include "common/stats/weights.h"

namespace subfloor {

double Allocation::Group::Sum(double Component::*figure) const {
  double sum = 0;
  for (const Component& component : components) sum += component.*figure;
  return sum;
}

Allocation::Allocation(const ListedClasses& listed, Proposal families, DecodingCost cost)
    : proposal_(std::move(families)), cost_(cost) {
  using Components = std::vector<Component>;
  for (const auto& [set_class, words] : listed) {
    // Sizes say little: a codeword of weight 19 can do more harm than all the sets of 5 variables.
    groups_[{Family::kListed, set_class}] = {Components(kTilts.size()),
                                             std::pow(words, tuning::kTempering)};
  }
  for (const PlantedClass& planted : proposal_.planted.classes)
    groups_[{Family::kPlanted, {.a = planted.a, .b = planted.b}}] = {
        Components(kPlantedTilts.size())};
  for (int i = 0; i < std::ssize(proposal_.scattered); ++i)
    groups_[{Family::kScattered, {.a = i}}] = {Components(1)};
  Allocate({}, {});
}

void Allocation::StartFrom(const Allocation& neighbour) {
  *this = neighbour;
  inherited_ = true;
}

// Until a component has had trials of its own, it is taken to need as many iterations as the others
// of its family at that tilt, and the first of those half of the limit.
void Allocation::PriceComponents() {
  struct Mean {
    double sum;
    double count = 1;
  };
  std::map<std::pair<Family, size_t>, Mean> of_tilt;
  for (const auto& [key, group] : groups_) {
    for (size_t t = 0; const Component& component : group.components) {
      Mean& mean =
          of_tilt.try_emplace({key.first, t++}, Mean{cost_.most_iterations / 2.0}).first->second;
      if (component.trials == 0) continue;
      mean.sum += component.iterations / component.trials;
      ++mean.count;
    }
  }
  for (auto& [key, group] : groups_) {
    for (size_t t = 0; Component & component : group.components) {
      const Mean& usual = of_tilt.at({key.first, t++});
      const double iterations =
          (component.iterations + usual.sum / usual.count) / (component.trials + 1);
      component.seconds = cost_.Seconds(1, iterations) + weighing_seconds_ * iterations;
    }
  }
}

double Allocation::MeanOf(std::span<const double> fractions, double Component::*figure) const {
  double mean = 0;
  auto fraction = fractions.begin();
  for (const auto& [key, group] : groups_) {
    for (const Component& component : group.components) mean += *fraction++ * component.*figure;
  }
  return mean;
}

double Allocation::SecondsInTrial() const {
  return MeanOf(proposal_.allocation, &Component::seconds);
}

double Allocation::PlantedFraction() const {
  const auto end = proposal_.allocation.end() - std::ssize(proposal_.scattered);
  return std::accumulate(end - std::ssize(proposal_.planted.classes) * std::ssize(kPlantedTilts),
                         end, 0.0);
}

double Allocation::WeightOf(Family family) const {
  double weight = 0;
  for (const auto& [key, group] : groups_)
    weight += key.first == family ? group.Sum(&Component::weight) : 0;
  return weight;
}

// Rounds grow, so the sums are mostly those of the latest.
void Allocation::Learn(std::span<const TrialsResult> results) {
  ++rounds_;
  double iterations = 1;
  double weighing = 0;
  double planting = 0;
  bool failed = false;
  for (const TrialsResult& result : results) {
    iterations += static_cast<double>(result.iterations);
    weighing += result.weighing_seconds;
    planting += result.planting_seconds;
    failed = failed || !result.failures.empty();
  }
  weighing_seconds_ = weighing / iterations;
  planting_seconds_ = planting / iterations;
  const bool forget = failed && std::exchange(inherited_, false);
  size_t c = 0;
  for (size_t index = 0; auto& [key, group] : groups_) {
    if (index < results[0].union_bounds.size())
      group.union_bound = results[0].union_bounds[index++];
    for (Component& component : group.components) {
      if (forget) component.weight = component.variance = 0;
      for (const TrialsResult& result : results) {
        const TrialsResult::Component& seen = result.components[c];
        component.trials += static_cast<double>(seen.trials);
        component.iterations += static_cast<double>(seen.iterations);
        component.weight += seen.weight;
        component.variance += proposal_.allocation[c] * seen.squares;
      }
      ++c;
    }
  }
}

// Every failure that is weighed pays for the densities of planting, however few trials it gets.
void Allocation::DropIdlePlanting() {
  const double listed = WeightOf(Family::kListed) + WeightOf(Family::kFedBack);
  if (rounds_ < tuning::kLearningRounds ||
      planting_seconds_ < tuning::kNegligible * (cost_.Seconds(0, 1) + weighing_seconds_) ||
      WeightOf(Family::kPlanted) >= tuning::kNegligible * listed)
    return;
  std::erase_if(groups_, [](const auto& entry) { return entry.first.first == Family::kPlanted; });
  proposal_.planted = {};
  weighing_seconds_ -= std::exchange(planting_seconds_, 0);
}

// A family gets time by the root of its components. Within a class the weights of failures differ
// by many orders of magnitude and the heavy ones are rare, so a class that reads 1e-8 of the rate
// may carry a quarter of it. What a class has weighed therefore counts only a little here.
std::vector<double> Allocation::Defensive() const {
  double total = 0;
  for (const auto& [key, group] : groups_) total += group.Sum(&Component::weight);
  const auto share_of = [&](const Group& group) {
    const double seen = total > 0 ? group.Sum(&Component::weight) / total : 0;
    return group.prior * std::pow(seen + tuning::kUnseen, tuning::kTempering / 2);
  };
  std::map<Family, double> of_family;
  std::map<Family, double> components;
  for (const auto& [key, group] : groups_) {
    of_family[key.first] += share_of(group);
    components[key.first] += static_cast<double>(group.components.size());
  }
  std::vector<double> rule;
  for (const auto& [key, group] : groups_) {
    const double each = std::sqrt(components[key.first]) * share_of(group) / of_family[key.first] /
                        static_cast<double>(group.components.size());
    for (const Component& component : group.components)
      rule.push_back(each / std::sqrt(component.seconds));
  }
  return rule;
}

// The union bound of a class is near its rate if its words are codewords, and overstates it the
// more, the more checks they leave unsatisfied. So it ranks the classes of each b among themselves.
std::vector<double> Allocation::ByBound() const {
  const auto size_of = [](const Group& group) {
    return group.union_bound > 0 ? std::sqrt(group.union_bound) : 1;
  };
  std::map<int, double> of_b;
  for (const auto& [key, group] : groups_)
    of_b[key.second.b] += key.first == Family::kListed ? size_of(group) : 0;
  std::vector<double> rule;
  for (const auto& [key, group] : groups_) {
    const int b = key.second.b;
    const double each = key.first == Family::kListed ? size_of(group) / of_b[b] / (1 + b) : 0;
    for (const Component& component : group.components)
      rule.push_back(each / std::sqrt(component.seconds));
  }
  return rule;
}

// Five rules each get a part of the time. Neyman's is the best if the variances are known, but
// follows single heavy failures. Going by the weights is steadier. The words that were just fed
// back have no record yet. The other two look for what has not shown: the defensive rule starves
// nothing, and the union bounds say where most could be hidden. Their trials mostly decode at once,
// so a part of the time buys them many more than the same part of the trials would.
void Allocation::Allocate(const ListedClasses& fed_back,
                          const std::map<SetClass, double>& suspected) {
  DropIdlePlanting();
  std::erase_if(groups_, [&](const auto& entry) {
    return entry.first.first == Family::kFedBack && !fed_back.contains(entry.first.second);
  });
  for (const auto& [size, words] : fed_back)
    groups_.try_emplace({Family::kFedBack, size}, Group{std::vector<Component>(kTilts.size())});
  PriceComponents();

  std::vector<double> by_variance;
  std::vector<double> by_weight;
  std::vector<double> by_suspicion;
  for (const auto& [key, group] : groups_) {
    const auto suspect =
        key.first == Family::kFedBack ? suspected.find(key.second) : suspected.end();
    // A tilt that has seen nothing borrows from its class.
    const double borrowed = tuning::kNegligible * group.Sum(&Component::variance);
    for (const Component& component : group.components) {
      by_variance.push_back(std::sqrt((component.variance + borrowed) / component.seconds));
      by_weight.push_back(component.weight);
      by_suspicion.push_back(suspect == suspected.end() ? 0 : suspect->second);
    }
  }
  std::vector<double> defensive = Defensive();
  std::vector<double> by_bound = ByBound();
  for (std::vector<double>* rule :
       {&by_variance, &by_weight, &by_suspicion, &defensive, &by_bound}) {
    ScaleToSumOne(*rule);
    const double seconds = MeanOf(*rule, &Component::seconds);
    for (double& fraction : *rule) fraction = seconds > 0 ? fraction / seconds : 0;
  }
  std::vector<double>& allocation = proposal_.allocation;
  allocation.resize(defensive.size());
  // The first rounds have seen too little to go by.
  const double caution = std::exp2(std::max(0, tuning::kLearningRounds - rounds_));
  for (size_t c = 0; c < allocation.size(); ++c)
    allocation[c] = tuning::kByVariance * by_variance[c] + by_weight[c] + by_suspicion[c] +
                    caution * (defensive[c] + by_bound[c] / 2);
  ScaleToSumOne(allocation);
  // Twelve bits, so that the last bit of a weight does not reach the next round's requests.
  for (double& fraction : allocation) fraction = RoundedToBits(fraction, 12);
}

std::map<SetClass, Allocation::Credit> Allocation::Credits() const {
  const double total = WeightOf(Family::kListed);
  std::map<SetClass, Credit> credits;
  for (const auto& [key, group] : groups_) {
    if (key.first == Family::kListed)
      credits[key.second] = {total > 0 ? group.Sum(&Component::weight) / total : 0,
                             group.union_bound};
  }
  return credits;
}

double Allocation::UnionBoundOf(const SetClass& size) const {
  const auto found = groups_.find({Family::kFedBack, size});
  return found == groups_.end() ? 0 : found->second.union_bound;
}

std::vector<double> ScatteredMeans(int bits) {
  // The count of errors in an ordinary frame scatters by a small multiple of the root of its
  // length, and a dozen deviations take it from any rate that is measured to certain failure.
  const double most = std::min(bits / 2.0, 4 * std::sqrt(bits));
  constexpr double kRatio = 1.4;
  std::vector<double> means;
  for (double mean = 1.5; mean <= most; mean *= kRatio) means.push_back(RoundedToBits(mean, 8));
  return means;
}

}  // namespace subfloor
