#include "common/estimate/allocation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "common/sets/classify.h"
#include "common/stats/weights.h"

namespace subfloor {
namespace {

// Within a class the weights of failures differ by many orders of magnitude, and the heavy ones are
// rare. After 30 trials a class that is a quarter of the rate can read 1e-8 of it, and no rule that
// goes by the weights would return to it. So a class that has failed gets this many.
constexpr double kTrialsToBelieve = 300;

}  // namespace

Allocation::Allocation(const std::map<SetClass, uint64_t>& listed, Proposal families,
                       DecodingCost cost)
    : proposal_(std::move(families)), cost_(cost) {
  // Each family starts with the same part of the trials.
  const auto add_family = [&](std::vector<double> priors, size_t tilts) {
    ScaleToSumOne(priors);
    for (const double prior : priors) {
      components_.insert(components_.end(), tilts,
                         {prior / static_cast<double>(tilts), components_.size(), tilts});
    }
  };
  std::vector<double> priors;
  priors.reserve(listed.size());
  for (const auto& [set_class, words] : listed) {
    priors.push_back(PriorAllocation(set_class, words));
    remoteness_.push_back(Remoteness(set_class.a, set_class.b));
  }
  add_family(priors, kTilts.size());
  first_planted_ = components_.size();
  add_family(std::vector<double>(proposal_.planted.size(), 1), kPlantedTilts.size());
  add_family(std::vector<double>(proposal_.scattered.size(), 1), 1);
  Allocate();
}

double Allocation::SecondsIn(const Component& component) const {
  // Until it has had trials of its own, about a third of them are taken to fail.
  constexpr double kGuessedTrials = 3;
  return cost_.Seconds(
      1, (component.iterations + cost_.most_iterations + 6) / (component.trials + kGuessedTrials));
}

double Allocation::SecondsInTrial() const {
  double seconds = weighing_seconds_;
  for (size_t c = 0; c < components_.size(); ++c)
    seconds += proposal_.allocation[c] * SecondsIn(components_[c]);
  return seconds;
}

void Allocation::Learn(std::span<const TrialsResult> results) {
  // Early rounds were allocated badly, and their variance would otherwise rule for ever.
  constexpr double kRemembered = 0.6;
  owed_before_ = TrialsOwed();
  double weighing = 0;
  double trials = 1;
  for (const TrialsResult& result : results) {
    weighing += result.weighing_seconds;
    trials += static_cast<double>(result.trials);
  }
  weighing_seconds_ = weighing / trials;
  for (size_t c = 0; c < components_.size(); ++c) {
    Component& component = components_[c];
    component.variance *= kRemembered;
    for (const TrialsResult& result : results) {
      const TrialsResult::Component& seen = result.components[c];
      component.trials += static_cast<double>(seen.trials);
      component.iterations += static_cast<double>(seen.iterations);
      component.weight += seen.weight;
      component.variance += proposal_.allocation[c] * seen.squares;
    }
  }
  Allocate();
}

std::vector<double> Allocation::TrialsOwed() const {
  // A class is let off if it is far larger than the main cause, or far too light.
  constexpr int kMostFurther = 6;
  constexpr double kLeastFraction = 1e-10;
  std::vector<double> weights(remoteness_.size());
  std::vector<double> owed(remoteness_.size(), kTrialsToBelieve);
  double total = 0;
  for (size_t c = 0; c < components_.size(); ++c) {
    total += components_[c].weight;
    if (c >= first_planted_) continue;
    weights[c / kTilts.size()] += components_[c].weight;
    owed[c / kTilts.size()] -= components_[c].trials;
  }
  const auto heaviest = std::ranges::max_element(weights) - weights.begin();
  for (size_t i = 0; i < owed.size(); ++i) {
    if (owed[i] < 0 || weights[i] <= kLeastFraction * total ||
        remoteness_[i] > remoteness_[heaviest] + kMostFurther)
      owed[i] = 0;
  }
  return owed;
}

// In a long run some class fails for the first time in nearly every round. It does not count until
// it has had a round in which to catch up, or no estimate would ever end.
int Allocation::CountUntried() const {
  const std::vector<double> owed = TrialsOwed();
  int untried = 0;
  for (size_t i = 0; i < owed_before_.size(); ++i)
    untried += owed_before_[i] > 0 && owed[i] > kTrialsToBelieve / 2 ? 1 : 0;
  return untried;
}

// The trials that are owed take up to half of the next round, which is taken to have a sixth as
// many as all before it. They go to the tilts that give the heavy failures.
void Allocation::AddTrialsOwed() {
  constexpr std::array kMiddleTilts = {1, 2, 3};
  const std::vector<double> owed = TrialsOwed();
  double in_round = 1;
  for (const Component& component : components_) in_round += component.trials / 6;
  in_round = std::max(in_round, std::accumulate(owed.begin(), owed.end(), 0.0));
  for (size_t i = 0; i < owed.size(); ++i) {
    for (const int tilt : kMiddleTilts)
      proposal_.allocation[i * kTilts.size() + tilt] += owed[i] / in_round / kMiddleTilts.size();
  }
}

// Three rules each get a part of the trials. Neyman's is the best if the variances are known, but
// follows single heavy failures. Going by the weights is steadier. The prior starves nothing.
void Allocation::Allocate() {
  constexpr double kByVariance = 0.5;
  constexpr double kByPrior = 0.15;
  // A tilt that has seen nothing borrows this much of the variance of its class.
  constexpr double kBorrowed = 0.1;
  std::vector<double> by_variance;
  std::vector<double> by_weight;
  std::vector<double> by_prior;
  for (const Component& component : components_) {
    double of_class = 0;
    for (size_t i = 0; i < component.siblings; ++i)
      of_class += components_[component.first_sibling + i].variance /
                  static_cast<double>(component.siblings);
    const double seconds = SecondsIn(component);
    by_variance.push_back(std::sqrt((component.variance + kBorrowed * of_class) / seconds));
    by_weight.push_back(component.weight);
    by_prior.push_back(component.prior / seconds);
  }
  for (std::vector<double>* rule : {&by_variance, &by_weight, &by_prior}) ScaleToSumOne(*rule);
  std::vector<double>& allocation = proposal_.allocation;
  allocation.resize(components_.size());
  for (size_t c = 0; c < allocation.size(); ++c) {
    allocation[c] = kByVariance * by_variance[c] + (1 - kByVariance - kByPrior) * by_weight[c] +
                    kByPrior * by_prior[c];
  }
  ScaleToSumOne(allocation);
  AddTrialsOwed();
  ScaleToSumOne(allocation);
  // Twelve bits, so that the last bit of a weight does not reach the next round's requests.
  for (double& fraction : allocation) fraction = RoundedToBits(fraction, 12);
  if (!fixed_) proposal_.ownership = allocation;
}

void Allocation::FixOwnership() {
  constexpr double kLeastOfPlanting = 0.02;
  const size_t count = proposal_.planted.size() * kPlantedTilts.size();
  const auto planted = components_.begin() + static_cast<ptrdiff_t>(first_planted_);
  const auto scattered = planted + static_cast<ptrdiff_t>(count);
  double total = 0;
  double of_planting = 0;
  for (const Component& component : components_) total += component.weight;
  for (auto component = planted; component != scattered; ++component)
    of_planting += component->weight;
  if (first_planted_ > 0 && of_planting < kLeastOfPlanting * total) {
    for (auto component = scattered; component != components_.end(); ++component)
      component->first_sibling -= count;
    components_.erase(planted, scattered);
    proposal_.planted.clear();
    Allocate();
  }
  fixed_ = true;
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
