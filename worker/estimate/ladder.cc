#include "worker/estimate/ladder.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <utility>
#include "common/stats/weights.h"
#include "worker/estimate/failure_sample.h"
#include "worker/estimate/population.h"
#include "worker/estimate/proposal_density.h"

namespace subfloor {
namespace {

// The fraction of the frames that each rung keeps, and the moves that each frame then makes. For
// the time that a run takes, its scatter hardly changes between 6 and 15 moves, and is larger
// with 3.
constexpr double kKept = 0.5;
constexpr int kMoves = 8;

// A move carries a frame in proportion to the square of its step on a soft channel, and to the step
// itself on hard reads. This lies between.
constexpr double kPowerOfStep = 1.5;

// A sample of this many failures shows their classes and owners well enough beside the scatter
// between runs.
constexpr size_t kSampledFailures = 64;

// Decodes some failed frames again, to describe them.
class DescribingFeed final : public FrameFeed {
 public:
  DescribingFeed(FrameSampler& sampler, FailureRecorder& recorder,
                 const std::vector<Population::Noise>& frames)
      : sampler_(sampler), recorder_(recorder), frames_(frames), failures_(frames.size()) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == frames_.size()) return std::nullopt;
    sampler_.DrawFrom(*frames_[next_]);
    sampler_.Emit(input);
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    failures_[decoded.frame] = recorder_.Describe(decoded);
  }

  std::vector<WeightedFailure> Take() { return std::move(failures_); }

 private:
  FrameSampler& sampler_;
  FailureRecorder& recorder_;
  const std::vector<Population::Noise>& frames_;
  std::vector<WeightedFailure> failures_;
  size_t next_ = 0;
};

class Ladder {
 public:
  Ladder(const Code& code, const Experiment& experiment, const LadderRequest& request)
      : code_(code),
        experiment_(experiment),
        request_(request),
        key_{experiment.noise.low, MixBits(experiment.noise.high + request.run + 1)},
        random_(key_.low, key_.high),
        sampler_(MakeSampler(code, {experiment.channel, experiment.decoder, key_})),
        decoder_(MakeReceiver(code, experiment, {.history = 1, .delay = true})),
        population_(*sampler_, *decoder_, key_, request.population) {}

  // Returns false if `stop` cut it short.
  bool Climb(const std::stop_token& stop) {
    if (!population_.Start(stop)) return false;
    std::vector<Population::Frame>& frames = population_.frames();
    const auto kept = static_cast<size_t>(kKept * request_.population);
    for (;;) {
      std::ranges::stable_sort(frames, std::greater(), &Population::Frame::rung);
      // The level is the slowest frame that is dropped, which makes the fraction kept unbiased.
      const Rung level = frames[kept].rung;
      if (std::isinf(level.delay) || IsHopeless(level)) return true;
      rate_ *= static_cast<double>(kept) / request_.population;
      frames.resize(kept);
      random_.Shuffle(frames);
      for (size_t i = 0; std::ssize(frames) < request_.population; ++i) {
        Population::Frame copy = frames[i % kept];
        copy.rung.tie = Population::FreshTie(copy.rung.delay, level, random_);
        frames.push_back(std::move(copy));
      }
      if (!population_.Move(kMoves, step_, level, stop)) return false;
      TuneStep();
    }
  }

  std::optional<LadderResult> Report(const Mixture& listed, const Proposal& proposal,
                                     const std::stop_token& stop) {
    const auto [frames, failed, iterations] = population_.counts();
    LadderResult result{frames, failed, iterations};
    std::vector<Population::Noise> sample = Failed();
    const double rate = rate_ * static_cast<double>(sample.size()) / request_.population;
    result.collapsed = collapsed_at_ > 0;
    // A run that stopped short leaves its slow frames unresolved. Its failures are still counted.
    if (2 * std::ssize(sample) <= request_.population || result.collapsed)
      result.unresolved = std::max(collapsed_at_, rate_) - rate;
    if (sample.empty()) return result;
    random_.Shuffle(sample);
    sample.resize(
        std::min({sample.size(), kSampledFailures, std::max<size_t>(1, request_.population / 4)}));

    FailureRecorder recorder(code_, experiment_);
    DescribingFeed feed(*sampler_, recorder, sample);
    if (!MakeReceiver(code_, experiment_)->Run(feed, stop)) return std::nullopt;
    result.failures = feed.Take();
    ProposalDensity density(code_, experiment_, *sampler_, listed, proposal);
    for (size_t first = 0; first < sample.size(); first += Mixture::kBatch) {
      if (stop.stop_requested()) return std::nullopt;
      const auto at = density.At(std::min(Mixture::kBatch, sample.size() - first), [&](size_t i) {
        sampler_->DrawFrom(*sample[first + i]);
        return request_.least_density;
      });
      for (size_t i = 0; i < at.size(); ++i) density.Describe(at[i], result.failures[first + i]);
    }
    result.weighing_seconds = RoundedToBits(density.seconds(), 6);
    for (WeightedFailure& failure : result.failures)
      failure.weight = rate / static_cast<double>(sample.size());
    for (size_t i = 0; request_.keep_noise && i < sample.size(); ++i)
      result.failures[i].noise.assign(sample[i]->begin(), sample[i]->end());
    if (request_.keep_inputs)
      recorder.KeepInputs(
          *sampler_, [&](size_t i) { sampler_->DrawFrom(*sample[i]); }, result.failures);
    return result;
  }

 private:
  std::vector<Population::Noise> Failed() {
    std::vector<Population::Noise> failed;
    for (const auto& [noise, rung] : population_.frames()) {
      if (std::isinf(rung.delay)) failed.push_back(noise);
    }
    return failed;
  }

  size_t Distinct() {
    std::set<const void*> distinct;
    for (const Population::Frame& frame : population_.frames()) distinct.insert(frame.noise.get());
    return distinct.size();
  }

  // Whether to give up before the frames fail.
  bool IsHopeless(Rung level) {
    // Steps this small would need thousands of moves to change a frame.
    constexpr double kLeastStep = 0.01;
    constexpr size_t kMostCopies = 16;
    // A collapsed run sometimes recovers, and is given until its rate has fallen this far.
    constexpr double kGrace = 1e-2;
    // On a plateau the moves are plain trials for a slower frame. Once the rate has fallen by more
    // than the number of them, it says nothing more.
    const double trials_on_plateau =
        std::max(1.0, level.tie / -std::log(kKept)) * kMoves * request_.population;
    const bool stuck = std::exchange(last_delay_, level.delay) == level.delay &&
                       level.tie > std::log(trials_on_plateau);
    if (collapsed_at_ == 0 &&
        (stuck || step_ < kLeastStep || Distinct() * kMostCopies < population_.frames().size()))
      collapsed_at_ = rate_;
    return rate_ < request_.floor || rate_ < kGrace * collapsed_at_;
  }

  // Towards the step that carries a frame furthest.
  void TuneStep() {
    double total = 0;
    double log_factor = 0;
    for (size_t i = 0; i < Population::kSteps.size(); ++i) {
      const double step = std::min(1.0, step_ * Population::kSteps[i]);
      const double progress = population_.kept()[i] * std::pow(step, kPowerOfStep);
      total += progress;
      log_factor += progress * std::log(Population::kSteps[i]);
    }
    // Rounded, so that the last bit of a library function does not reach the frames.
    step_ =
        RoundedToBits(std::min(0.7, step_ * (total > 0 ? std::exp(log_factor / total) : 0.5)), 8);
  }

  const Code& code_;
  const Experiment& experiment_;
  const LadderRequest& request_;
  NoiseKey key_;
  SeededRandom random_;
  std::unique_ptr<FrameSampler> sampler_;
  std::unique_ptr<FrameDecoder> decoder_;
  Population population_;
  double rate_ = 1;    // Of frames above the latest level.
  double step_ = 0.6;  // The first rung asks little of a frame.
  double last_delay_ = -1;
  double collapsed_at_ = 0;  // The rate at that moment.
};

}  // namespace

std::optional<LadderResult> RunLadder(const Code& code, const Experiment& experiment,
                                      const Mixture& listed, const Proposal& proposal,
                                      const LadderRequest& request, const std::stop_token& stop) {
  Ladder ladder(code, experiment, request);
  if (!ladder.Climb(stop)) return std::nullopt;
  return ladder.Report(listed, proposal, stop);
}

}  // namespace subfloor
