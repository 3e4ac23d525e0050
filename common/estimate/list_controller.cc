#include "common/estimate/list_controller.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace subfloor {
namespace {

// Enough for a large cluster, and few enough for the coordinator to hold.
constexpr uint64_t kMaxRequestsInRound = 2048;
// Later requests are up to this many times longer, since each starts by reading the whole list.
constexpr uint64_t kLongestRequest = 3;
// A heavy weight may not have shown itself yet in a short run, however tight its interval.
constexpr size_t kLeastRounds = 4;
// The fraction of the trials that goes by the prior, so that no class is ever starved.
constexpr double kExploration = 0.2;

ListController::Result Joined(std::span<const ListController::Result> results) {
  ListController::Result joined;
  for (const auto& [tally, seconds] : results) {
    joined.tally.Append(tally);
    joined.seconds += seconds;
  }
  return joined;
}

}  // namespace

ListController::ListController(const std::map<SetClass, uint64_t>& classes, const Plan& plan)
    : plan_(plan) {
  for (const auto& [set, words] : classes)
    prior_.insert(prior_.end(), kTilts.size(), PriorAllocation(set, words));
  ScaleToSumOne(prior_);
  variance_.resize(prior_.size());
  Allocate();
  if (classes.empty()) end_ = SamplingEnd::kTrials;
}

std::vector<ListController::Request> ListController::Requests() const {
  std::vector<Request> requests;
  const uint64_t length =
      plan_.trials_in_request * std::min<uint64_t>(1 + rounds_.size() / 3, kLongestRequest);
  for (uint64_t first = issued_; requests.size() < requests_in_round_ && first < plan_.most_trials;
       first += length) {
    requests.push_back({first, std::min(length, plan_.most_trials - first)});
  }
  return requests;
}

void ListController::Accept(std::span<const Result> results, bool out_of_time) {
  if (!results.empty()) rounds_.push_back(Joined(results));
  if (out_of_time) {
    end_ = SamplingEnd::kTime;
    return;
  }
  const WeightedTally& round = rounds_.back().tally;
  issued_ += round.trials;
  if (issued_ >= plan_.most_trials) end_ = SamplingEnd::kTrials;
  const Weights failures = Pooled().tally.failures;
  if (rounds_.size() >= kLeastRounds && failures.squares > 0 &&
      failures.MeanInterval(1).high <= (1 + plan_.precision) * failures.sum) {
    end_ = SamplingEnd::kPrecision;
  }
  for (size_t i = 0; i < allocation_.size(); ++i)
    variance_[i] += allocation_[i] * round.credits[i / kTilts.size()].squares[i % kTilts.size()];
  Allocate();
  // Rounds grow by about a quarter, so that the last overshoots the precision by little.
  requests_in_round_ =
      std::min(requests_in_round_ + 2 + requests_in_round_ / 8 * 2, kMaxRequestsInRound);
}

// Leaves out the rounds that ended within the first eighth of the trials, and the first unless it
// holds over half of them. They were allocated on little knowledge, and would add more variance
// than they take away. The rule does not look at the weights, so it adds no bias.
ListController::Result ListController::Pooled(std::span<const Result> under_way) const {
  const Result partial = Joined(under_way);
  std::vector<const Result*> rounds;
  for (const Result& round : rounds_) rounds.push_back(&round);
  if (partial.tally.trials > 0) rounds.push_back(&partial);
  uint64_t total = 0;
  for (const Result* round : rounds) total += round->tally.trials;
  Result pooled;
  uint64_t so_far = 0;
  for (const Result* round : rounds) {
    const bool first = so_far == 0;
    so_far += round->tally.trials;
    if (so_far * (first ? 2 : 8) <= total) continue;
    pooled.tally.Append(round->tally);
    pooled.seconds += round->seconds;
  }
  return pooled;
}

// Neyman's rule: in proportion to the standard deviation that each would have on its own.
void ListController::Allocate() {
  // A tilt that has seen nothing borrows this much of the variance of its class.
  constexpr double kBorrowed = 0.1;
  allocation_.resize(prior_.size());
  for (size_t i = 0; i < allocation_.size(); ++i) {
    const double* of_class = &variance_[i - i % kTilts.size()];
    const double mean = std::accumulate(of_class, of_class + kTilts.size(), 0.0) / kTilts.size();
    allocation_[i] = std::sqrt(variance_[i] + kBorrowed * mean);
  }
  ScaleToSumOne(allocation_);
  for (size_t i = 0; i < allocation_.size(); ++i) {
    // Twelve bits, so that the last bit of a weight does not reach the next round's requests.
    allocation_[i] = RoundedToBits(std::lerp(allocation_[i], prior_[i], kExploration), 12);
  }
}

std::optional<Warning> DoubtOfWeights(const Weights& failures) {
  // Below these, the spread of the weights that were seen says little about those that were not.
  constexpr double kLeastEffectiveSamples = 25;
  constexpr double kLargestFractionOfOneTrial = 0.15;
  if (failures.EffectiveCount() >= kLeastEffectiveSamples &&
      failures.largest <= kLargestFractionOfOneTrial * failures.sum) {
    return std::nullopt;
  }
  return Warning{
      WarningKind::kUnreliableWeights,
      absl::StrFormat(
          "the weights are unreliable: they amount to %.0f samples, and one trial carries %.0f%% "
          "of the estimate, so the floor may lie above the interval; give it more time",
          failures.EffectiveCount(), 100 * failures.largest / failures.sum)};
}

std::vector<Warning> DoubtsOfList(const WeightedTally& tally, bool ended) {
  // Weights that were cut to 1 matter once they make up this much of the estimate.
  constexpr double kMostCapped = 0.05;
  const Weights& failures = tally.failures;
  if (failures.squares <= 0) {
    if (!ended) return {};
    if (tally.trials == 0) {
      return {{WarningKind::kNoSets,
               "no set was found, so there is no estimate; raise max_a and max_b"}};
    }
    return {{WarningKind::kNoFailures,
             "no trial failed with a weight that can be told from 0, so there is only a bound"}};
  }
  std::vector<Warning> warnings;
  if (std::optional<Warning> doubt = DoubtOfWeights(failures)) warnings.push_back(*doubt);
  if (static_cast<double>(tally.capped) > kMostCapped * failures.sum) {
    warnings.push_back(
        {WarningKind::kFarFromSets,
         "some failures lie far from every listed set; use `simulate` at this rate"});
  }
  const auto lost = tally.profile.find(SetClass{});
  if (lost != tally.profile.end() && lost->second.sum > 0.5 * failures.sum) {
    warnings.push_back(
        {WarningKind::kInWaterfall,
         absl::StrFormat("%.0f%% of the estimate is frames that settle in no small set, so this "
                         "point may be in the waterfall, most of which an estimate misses",
                         100 * lost->second.sum / failures.sum)});
  }
  return warnings;
}

}  // namespace subfloor
