#include "worker/estimate/trials.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "common/stats/weights.h"
#include "worker/channel/random/gaussian.h"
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
  // Whatever the total, a failure below `light` is kept only by lot.
  explicit Lots(double light) : light_(light) {}

  void Add(double weight) {
    heaviest_.insert(std::ranges::upper_bound(heaviest_, weight, std::greater()), weight);
    if (heaviest_.size() <= kHeaviest) return;
    rest_ += heaviest_.back();
    heaviest_.pop_back();
  }

  // Of being kept, for a failure of at most this weight.
  double Chance(double weight) const {
    const double light = std::max(light_, rest_ / kLotsInTotal);
    return weight >= light ? 1 : weight / light;
  }

 private:
  double light_;
  std::vector<double> heaviest_;
  double rest_ = 0;
};

class TrialFeed final : public FrameFeed {
 public:
  TrialFeed(const Code& code, const Experiment& experiment, const Mixture& listed,
            const Proposal& proposal, const TrialsRequest& request, const std::stop_token& stop)
      : key_(experiment.noise),
        proposal_(proposal),
        request_(request),
        stop_(stop),
        sampler_(MakeSampler(code, experiment)),
        density_(code, experiment, *sampler_, listed, proposal),
        recorder_(code, experiment),
        lots_(TrialRandom(key_, ~request.first_trial)),
        allocation_(density_.allocation()),
        next_(request.first_trial),
        result_{.trials = request.trials,
                .components = std::vector<TrialsResult::Component>(allocation_.size())} {
    std::partial_sum(allocation_.begin(), allocation_.end(), std::back_inserter(running_));
    for (size_t i = 0; i < listed.classes(); ++i)
      result_.union_bounds.push_back(listed.UnionBound(i));
    // Each task has a pool of its own, so the scatter between tasks includes that between pools.
    if (!proposal.planted.classes.empty())
      pool_.emplace(code, proposal.planted.value_weights, request.breadth, lots_, stop);
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    while (next_ < request_.first_trial + request_.trials && !stop_.stop_requested()) {
      const Trial trial = Draw(next_++);
      ++result_.components[trial.component].trials;
      if (trial.factor == 0) continue;
      sampler_->Emit(input);
      decoding_[trial.number] = trial;
      return trial.number;
    }
    return std::nullopt;
  }

  void Finished(const Decoded& decoded) override {
    const Trial trial = decoding_.extract(decoded.frame).mapped();
    result_.iterations += decoded.iterations;
    result_.components[trial.component].iterations += decoded.iterations;
    if (decoded.failed) failed_.push_back({trial, recorder_.Describe(decoded)});
  }

  std::optional<TrialsResult> Weigh() {
    result_.failed = failed_.size();
    for (Failed& failed : failed_) {
      if (stop_.stop_requested()) return std::nullopt;
      if (failed.trial.component < density_.first_scattered()) continue;
      Draw(failed.trial.number);
      failed.trial.least_density = density_.ScatteredDensity();
    }
    std::ranges::sort(failed_, {}, [](const Failed& of) {
      return std::pair(-of.trial.BoundOnWeight(), of.trial.number);
    });
    // These lots save less than those before decoding, so they are to add less variance.
    Lots weighed(request_.light / 4);
    for (auto next = failed_.begin(); next != failed_.end();) {
      if (stop_.stop_requested()) return std::nullopt;
      std::vector<Failed*> batch;
      for (; next != failed_.end() && batch.size() < Mixture::kBatch; ++next) {
        const double chance = weighed.Chance(next->trial.BoundOnWeight());
        if (lots_.Unit() >= chance) continue;
        next->trial.chance *= chance;
        batch.push_back(&*next);
      }
      WeighBatch(batch);
      for (const Failed* failed : batch) weighed.Add(failed->failure.weight);
    }
    if (stop_.stop_requested()) return std::nullopt;
    KeepSample(weighed);
    constexpr double kSecondsToClassify = 15e-6;
    result_.weighing_seconds = RoundedToBits(
        density_.seconds() + kSecondsToClassify * static_cast<double>(failed_.size()), 6);
    result_.planting_seconds = RoundedToBits(density_.planting_seconds(), 6);
    return std::move(result_);
  }

 private:
  struct Trial {
    uint64_t number = 0;
    size_t component = 0;
    // Multiplies its weight. It corrects for the pool's count of a class, and is 0 for a trial that
    // does not count.
    double factor = 1;
    double least_density = 0;  // Its own term in the proposal's.
    double chance = 1;         // Of getting through the lots so far.

    double BoundOnWeight() const { return factor / least_density / chance; }
  };

  struct Failed {
    Trial trial;
    WeightedFailure failure;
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
    if (component >= density_.first_scattered()) {
      density_.scattering().Scatter(component - density_.first_scattered(), random);
      return trial;
    }
    trial.least_density =
        allocation_[component] *
        (IsPlanted(component) ? Plant(trial, random) : density_.TiltTowardsWord(component, random));
    // The frames that are tilted furthest take longest to decode, and weigh least.
    if (trial.factor > 0 && trial.BoundOnWeight() < request_.light) {
      trial.chance = trial.BoundOnWeight() / request_.light;
      if (random.Unit() >= trial.chance) trial.factor = 0;
    }
    return trial;
  }

  // Returns the subgraph's own term in the density of the trial's component.
  double Plant(Trial& trial, SeededRandom& random) {
    const size_t index = trial.component - density_.first_planted();
    const size_t planted = index / kPlantedTilts.size();
    const auto& [a, b, growths] = proposal_.planted.classes[planted];
    trial.factor = pool_->Growths(a, b) / growths;
    if (trial.factor == 0) return 0;
    const std::optional<double> term = density_.planting().Plant(
        pool_->Draw(a, b, random), planted, index % kPlantedTilts.size(), random);
    if (!term) trial.factor = 0;
    return term.value_or(0);
  }

  void WeighBatch(const std::vector<Failed*>& batch) {
    const std::vector<ProposalDensity::AtFrame> frames = density_.At(batch.size(), [&](size_t i) {
      Draw(batch[i]->trial.number);
      return batch[i]->trial.least_density;
    });
    for (size_t i = 0; i < batch.size(); ++i) {
      auto& [trial, failure] = *batch[i];
      if (IsPlanted(trial.component) && !frames[i].planting_counted) continue;
      density_.Describe(frames[i], failure);
      // The list passes over terms that are tiny beside 1, and the trial's own may be one of them.
      const double density = std::max(failure.density, trial.least_density);
      const double weight = trial.factor / density;
      failure.weight = weight / trial.chance;
      const double credited = request_.heavy > 0 ? std::min(weight, request_.heavy) : weight;
      for (size_t c = 0; c < allocation_.size(); ++c) {
        const double part = allocation_[c] * frames[i].components[c] / density;
        result_.components[c].weight += part * credited / trial.chance;
        result_.components[c].squares += part * credited * credited / trial.chance;
        if (c < density_.first_planted()) failure.listed += part;
      }
    }
  }

  std::vector<float> NoiseOf(uint64_t number) {
    Draw(number);
    AlignedVector<float> normals(sampler_->normals());
    GaussianSource(CounterRandom({lots_.Next(), lots_.Next()})).Draw(0, normals);
    sampler_->FitNormals(normals, lots_);
    return {normals.begin(), normals.end()};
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
      trials.push_back(failed.trial.number);
    }
    for (size_t i = 0; request_.keep_noise && i < trials.size() && !stop_.stop_requested(); ++i)
      result_.failures[i].noise = NoiseOf(trials[i]);
    if (request_.keep_inputs)
      recorder_.KeepInputs(
          *sampler_, [&](size_t i) { Draw(trials[i]); }, result_.failures);
  }

  NoiseKey key_;
  const Proposal& proposal_;
  const TrialsRequest& request_;
  const std::stop_token& stop_;
  std::unique_ptr<FrameSampler> sampler_;
  ProposalDensity density_;
  FailureRecorder recorder_;
  SeededRandom lots_;
  const std::vector<double>& allocation_;
  std::vector<double> running_;
  std::optional<SubgraphPool> pool_;
  uint64_t next_;
  std::unordered_map<uint64_t, Trial> decoding_;
  std::vector<Failed> failed_;
  TrialsResult result_;
};

}  // namespace

std::optional<TrialsResult> RunTrials(const Code& code, const Experiment& experiment,
                                      const Mixture& listed, const Proposal& proposal,
                                      const TrialsRequest& request, const std::stop_token& stop) {
  TrialFeed feed(code, experiment, listed, proposal, request, stop);
  if (!MakeReceiver(code, experiment)->Run(feed, stop)) return std::nullopt;
  return feed.Weigh();
}

}  // namespace subfloor
