#include "worker/estimate/trials.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "common/stats/weights.h"
#include "worker/channel/tilt.h"
#include "worker/estimate/failure_sample.h"
#include "worker/estimate/proposal_density.h"
#include "worker/estimate/subgraph_pool.h"

namespace subfloor {
namespace {

// Most failures are far too light to matter, and take longer to weigh or to send than to decode. So
// one below a small fraction of the total is kept only by lot, and counts for more if it is. That
// adds no bias, and as much variance as having this many failures of equal weight in a task.
constexpr double kLotsInTotal = 100;

// The heaviest few are left out of that total, since the ladder may own them.
constexpr size_t kHeaviest = 4;

class Lots {
 public:
  void Add(double weight) {
    heaviest_.insert(std::ranges::upper_bound(heaviest_, weight, std::greater()), weight);
    if (heaviest_.size() <= kHeaviest) return;
    rest_ += heaviest_.back();
    heaviest_.pop_back();
  }

  // Of being kept, for a failure of at most this weight.
  double Chance(double weight) const {
    return weight * kLotsInTotal >= rest_ ? 1 : weight * kLotsInTotal / rest_;
  }

 private:
  std::vector<double> heaviest_;
  double rest_ = 0;
};

class TrialFeed final : public FrameFeed {
 public:
  TrialFeed(const Code& code, const Experiment& experiment, const WordList& words,
            const Proposal& proposal, const TrialsRequest& request, const std::stop_token& stop)
      : key_(experiment.noise),
        proposal_(proposal),
        request_(request),
        sampler_(MakeSampler(code, experiment)),
        density_(code, experiment, *sampler_, words, proposal),
        recorder_(code, experiment),
        lots_(TrialRandom(key_, ~request.first_trial)),
        allocation_(proposal.allocation),
        next_(request.first_trial),
        result_{.trials = request.trials,
                .components = std::vector<TrialsResult::Component>(allocation_.size())} {
    ScaleToSumOne(allocation_);
    std::partial_sum(allocation_.begin(), allocation_.end(), std::back_inserter(running_));
    // Each task has a pool of its own, so the scatter between tasks includes that between pools.
    if (!proposal.planted.empty()) pool_.emplace(code, kUsualBreadth, lots_, stop);
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    while (next_ < request_.first_trial + request_.trials) {
      const Trial trial = Draw(next_++);
      ++result_.components[trial.component].trials;
      if (trial.factor == 0) continue;
      sampler_->Emit(input);
      decoding_[trial.number] = trial.component;
      return trial.number;
    }
    return std::nullopt;
  }

  void Finished(const Decoded& decoded) override {
    result_.iterations += decoded.iterations;
    result_.components[decoding_.extract(decoded.frame).mapped()].iterations += decoded.iterations;
    if (decoded.failed) failed_.push_back({decoded.frame, recorder_.Describe(decoded)});
  }

  std::optional<TrialsResult> Weigh(const std::stop_token& stop) {
    result_.failed = failed_.size();
    for (Failed& failed : failed_) failed.bound = BoundOnWeight(failed.trial);
    std::ranges::sort(failed_, {}, [](const Failed& of) { return std::pair(-of.bound, of.trial); });
    Lots weighed;
    for (auto next = failed_.begin(); next != failed_.end();) {
      if (stop.stop_requested()) return std::nullopt;
      std::vector<Failed*> batch;
      for (; next != failed_.end() && batch.size() < Mixture::kBatch; ++next) {
        next->chance = weighed.Chance(next->bound);
        if (lots_.Unit() < next->chance) batch.push_back(&*next);
      }
      WeighBatch(batch);
      for (const Failed* failed : batch) weighed.Add(failed->failure.weight);
    }
    KeepSample(weighed);
    // Each failure is classified, and drawn again for the bound on its weight.
    constexpr double kSecondsForFailure = 20e-6;
    result_.weighing_seconds = RoundedToBits(
        density_.seconds() + kSecondsForFailure * static_cast<double>(failed_.size()), 6);
    return std::move(result_);
  }

 private:
  struct Trial {
    uint64_t number = 0;
    size_t component = 0;
    // Multiplies its weight. It corrects for the pool's count of a class, and is 0 for a trial that
    // does not count.
    double factor = 1;
    double planted_term = 0;
    Mixture::Choice word;
  };

  struct Failed {
    uint64_t trial;
    WeightedFailure failure;
    double bound = 0;   // On its weight.
    double chance = 1;  // Of being weighed.
  };

  bool IsPlanted(size_t component) const {
    return component >= density_.first_planted() && component < density_.first_scattered();
  }

  Trial Draw(uint64_t number) {
    SeededRandom random = TrialRandom(key_, number);
    const size_t component =
        std::upper_bound(running_.begin(), running_.end() - 1, random.Unit()) - running_.begin();
    Trial trial{number, component};
    sampler_->Draw(number);
    if (component < density_.first_planted()) {
      trial.word = density_.listed().ChooseWithin(component / kTilts.size(),
                                                  component % kTilts.size(), random);
      for (const Feature feature : trial.word.features)
        sampler_->Tilt(feature, trial.word.tilt, random.Unit());
    } else if (IsPlanted(component)) {
      Plant(trial, random);
    } else {
      density_.scattering().Scatter(component - density_.first_scattered(), random);
    }
    return trial;
  }

  void Plant(Trial& trial, SeededRandom& random) {
    const size_t index = trial.component - density_.first_planted();
    const size_t planted = index / kPlantedTilts.size();
    const auto& [a, b, growths] = proposal_.planted[planted];
    trial.factor = pool_->Growths(a, b) / growths;
    if (trial.factor == 0) return;
    const std::optional<double> term = density_.planting().Plant(
        pool_->Draw(a, b, random), planted, index % kPlantedTilts.size(), random);
    trial.planted_term = term.value_or(0);
    if (!term) trial.factor = 0;
  }

  double BoundOnWeight(uint64_t number) {
    const Trial trial = Draw(number);
    if (trial.component >= density_.first_scattered())
      return 1 / density_.ScatteredDensity(allocation_);
    const double own =
        IsPlanted(trial.component) ? trial.planted_term : density_.OwnDensity(trial.word);
    return trial.factor / (allocation_[trial.component] * own);
  }

  void WeighBatch(const std::vector<Failed*>& batch) {
    std::vector<Trial> trials;
    const std::vector<ProposalDensity::AtFrame> frames = density_.At(
        batch.size(), [&](size_t i) { return trials.emplace_back(Draw(batch[i]->trial)).word; });
    for (size_t i = 0; i < batch.size(); ++i) {
      if (IsPlanted(trials[i].component) && !frames[i].planting_counted) continue;
      const std::vector<double>& densities = frames[i].components;
      // The list passes over terms that are tiny beside 1, and the trial's own may be one of them.
      const double density =
          std::max(std::inner_product(densities.begin(), densities.end(), allocation_.begin(), 0.0),
                   trials[i].factor / batch[i]->bound);
      WeightedFailure& failure = batch[i]->failure;
      const double weight = trials[i].factor / density;
      failure.weight = weight / batch[i]->chance;
      density_.Describe(frames[i], failure);
      for (size_t c = 0; c < densities.size(); ++c) {
        const double part = allocation_[c] * densities[c] / density;
        result_.components[c].weight += part * failure.weight;
        result_.components[c].squares += part * failure.weight * weight;
        if (c < density_.first_planted()) failure.listed += part;
      }
    }
  }

  // The heaviest first.
  void KeepSample(const Lots& weighed) {
    std::ranges::stable_sort(failed_, {}, [](const Failed& of) { return -of.failure.weight; });
    std::vector<uint64_t> trials;
    for (Failed& failed : failed_) {
      if (failed.failure.weight == 0) break;
      const double chance = weighed.Chance(failed.failure.weight);
      if (lots_.Unit() >= chance) continue;
      failed.failure.weight /= chance;
      result_.failures.push_back(std::move(failed.failure));
      trials.push_back(failed.trial);
    }
    if (request_.keep_inputs)
      recorder_.KeepInputs(
          *sampler_, [&](size_t i) { Draw(trials[i]); }, result_.failures);
  }

  NoiseKey key_;
  const Proposal& proposal_;
  const TrialsRequest& request_;
  std::unique_ptr<FrameSampler> sampler_;
  ProposalDensity density_;
  FailureRecorder recorder_;
  SeededRandom lots_;
  std::vector<double> allocation_;
  std::vector<double> running_;
  std::optional<SubgraphPool> pool_;
  uint64_t next_;
  std::unordered_map<uint64_t, size_t> decoding_;  // The component of each trial in the decoder.
  std::vector<Failed> failed_;
  TrialsResult result_;
};

}  // namespace

std::optional<TrialsResult> RunTrials(const Code& code, const Experiment& experiment,
                                      const WordList& words, const Proposal& proposal,
                                      const TrialsRequest& request, const std::stop_token& stop) {
  TrialFeed feed(code, experiment, words, proposal, request, stop);
  if (!MakeReceiver(code, experiment)->Run(feed, stop)) return std::nullopt;
  return feed.Weigh(stop);
}

}  // namespace subfloor
