#include "worker/estimate/importance.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "worker/channel/tilt.h"
#include "worker/estimate/mixture.h"

namespace subfloor {
namespace {

class TiltedFeed final : public FrameFeed {
 public:
  TiltedFeed(const Code& code, const Experiment& experiment, const WordList& words,
             const std::vector<ByTilt>& allocation, uint64_t first, uint64_t trials)
      : key_(experiment.noise),
        sampler_(MakeSampler(code, experiment)),
        mixture_(code.field(), *sampler_, words, allocation),
        classifier_(code),
        wrong_blocks_(code, experiment.decoder),
        next_(first),
        end_(first + trials),
        tally_{.trials = trials, .credits = std::vector<WeightedTally::Credit>(words.size())} {
    for (size_t i = 0; i < words.size(); ++i)
      tally_.credits[i].union_bound = mixture_.UnionBound(i);
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == end_) return std::nullopt;
    Draw(next_);
    sampler_->Emit(input);
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    tally_.iterations += decoded.iterations;
    if (!decoded.failed) return;
    failures_.push_back({decoded.frame, classifier_.FindTrap(decoded.decisions),
                         decoded.wrong_bits(), wrong_blocks_(decoded.decisions.back())});
  }

  // Draws the failed frames again to weigh them, the heaviest bound first. Weighing takes a pass
  // through all the words, and most failures are too light to matter. So one whose bound is below a
  // few times the estimate so far is weighed only by lot, and counts for more if it is. That adds
  // no bias, and little variance.
  std::optional<WeightedTally> Weigh(const std::stop_token& stop) {
    constexpr double kLightBelow = 8;
    AlignedVector<float> ratios(sampler_->features() * Mixture::kBatch);
    for (Failure& failure : failures_) {
      Mixture::Choice choice = Draw(failure.trial);
      choice.factors = sampler_->LogRatios(ratios.data(), 1);
      failure.bound = std::exp(-std::max(0.0, mixture_.LogOwnTerm(choice, ratios.data(), 1)));
    }
    std::sort(failures_.begin(), failures_.end(), [](const Failure& a, const Failure& b) {
      return std::pair(-a.bound, a.trial) < std::pair(-b.bound, b.trial);
    });
    SeededRandom lots = TrialRandom(key_, ~end_);
    for (auto next = failures_.begin(); next != failures_.end();) {
      if (stop.stop_requested()) return std::nullopt;
      const double light = kLightBelow * tally_.failures.sum / static_cast<double>(tally_.trials);
      std::vector<Mixture::Choice> choices;
      std::vector<std::pair<const Failure*, double>> batch;  // With the chance of being in it.
      for (; next != failures_.end() && batch.size() < Mixture::kBatch; ++next) {
        const double chance = next->bound >= light ? 1 : next->bound / light;
        if (lots.Unit() >= chance) {
          Count(*next, 0);
          continue;
        }
        choices.push_back(Draw(next->trial));
        choices.back().factors = sampler_->LogRatios(&ratios[batch.size()], Mixture::kBatch);
        batch.emplace_back(&*next, chance);
      }
      const std::vector<std::vector<ByTilt>> terms = mixture_.Densities(ratios, choices);
      for (size_t i = 0; i < batch.size(); ++i) Credit(*batch[i].first, batch[i].second, terms[i]);
    }
    return std::move(tally_);
  }

 private:
  struct Failure {
    uint64_t trial;
    Trap trap;
    int wrong_bits;
    int wrong_blocks;
    double bound = 1;  // On its weight.
  };

  Mixture::Choice Draw(uint64_t trial) {
    SeededRandom random = TrialRandom(key_, trial);
    Mixture::Choice choice = mixture_.Choose(random);
    sampler_->Draw(trial);
    for (const Feature feature : choice.features)
      sampler_->Tilt(feature, choice.tilt, random.Unit());
    return choice;
  }

  void Count(const Failure& failure, double weight) {
    tally_.failures.Add(weight);
    tally_.bit_errors.Add(weight * failure.wrong_bits);
    tally_.block_errors.Add(weight * failure.wrong_blocks);
    tally_.profile[failure.trap.set_class].Add(weight);
    if (weight > 0 && failure.trap.word.size() <= kLargestExample)
      tally_.examples.try_emplace(failure.trap.set_class, failure.trap.word);
  }

  void Credit(const Failure& failure, double chance, const std::vector<ByTilt>& terms) {
    double density = 0;
    for (const ByTilt& term : terms) density = std::accumulate(term.begin(), term.end(), density);
    if (density < 1) ++tally_.capped;
    const double weight = 1 / std::max(density, 1.0) / chance;
    Count(failure, weight);
    for (size_t i = 0; i < terms.size() && density > 0; ++i) {
      for (size_t t = 0; t < kTilts.size(); ++t) {
        const double part = weight * (terms[i][t] / density);
        tally_.credits[i].weight += part;
        tally_.credits[i].squares[t] += weight * part;
      }
    }
  }

  NoiseKey key_;
  std::unique_ptr<FrameSampler> sampler_;
  Mixture mixture_;
  Classifier classifier_;
  BlockCounter wrong_blocks_;
  uint64_t next_;
  uint64_t end_;
  WeightedTally tally_;
  std::vector<Failure> failures_;
};

}  // namespace

std::optional<WeightedTally> SampleFailures(const Code& code, const Experiment& experiment,
                                            const WordList& words,
                                            const std::vector<ByTilt>& allocation,
                                            uint64_t first_trial, uint64_t trials,
                                            const std::stop_token& stop) {
  TiltedFeed feed(code, experiment, words, allocation, first_trial, trials);
  if (!MakeReceiver(code, experiment)->Run(feed, stop)) return std::nullopt;
  return feed.Weigh(stop);
}

}  // namespace subfloor
