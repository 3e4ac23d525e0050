#include "server/jobs/sampling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "common/wire/tally.h"
#include "server/jobs/set_search.h"

namespace subfloor {
namespace {

constexpr double kUsualTasks = 200;
constexpr uint64_t kMaxTasksInRound = 2048;
constexpr uint64_t kLongestTask = 3;
// A heavy weight may not have shown itself yet in a short run, however tight its interval.
constexpr size_t kLeastRounds = 4;
// The share of the trials that goes by the prior, so that no class is ever starved.
constexpr double kExploration = 0.2;

struct Round {
  WeightedTally tally;
  double seconds = 0;
};

void Normalise(std::vector<double>& shares) {
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share = total > 0 ? share / total : 0;
}

// Decides the shares of the trials, by class and tilt.
class Allocation {
 public:
  explicit Allocation(const WordLists& lists) {
    for (const auto& [set, words] : lists.classes) {
      const double guess =
          std::pow(static_cast<double>(words), 0.25) * std::exp(-0.15 * Remoteness(set.a, set.b));
      prior_.insert(prior_.end(), kTilts.size(), guess + 1e-12);
    }
    Normalise(prior_);
    variance_.resize(prior_.size());
    Update();
  }

  const std::vector<double>& shares() const { return shares_; }

  // `tally` was drawn with the present shares.
  void Learn(const WeightedTally& tally) {
    for (size_t i = 0; i < shares_.size(); ++i) {
      variance_[i] += shares_[i] * tally.credits[i / kTilts.size()].squares[i % kTilts.size()];
    }
    Update();
  }

 private:
  // Neyman's rule: in proportion to the standard deviation that each would have on its own.
  void Update() {
    shares_.resize(prior_.size());
    for (size_t i = 0; i < shares_.size(); ++i) {
      const double* of_class = &variance_[i - i % kTilts.size()];
      const double mean = std::accumulate(of_class, of_class + kTilts.size(), 0.0) / kTilts.size();
      shares_[i] = std::sqrt(variance_[i] + 0.1 * mean);
    }
    Normalise(shares_);
    for (size_t i = 0; i < shares_.size(); ++i) {
      // Twelve bits, so that the last bit of a weight does not reach the next round's tasks.
      shares_[i] = RoundedToBits(std::lerp(shares_[i], prior_[i], kExploration), 12);
    }
  }

  std::vector<double> prior_;
  std::vector<double> variance_;
  std::vector<double> shares_;
};

// Leaves out the rounds that ended within the first eighth of the trials, and the first unless it
// holds over half of them. The rule does not look at the weights, so it adds no bias.
Sampled Pool(const std::vector<const Round*>& rounds) {
  uint64_t total = 0;
  for (const Round* round : rounds) total += round->tally.trials;
  Sampled pooled;
  uint64_t so_far = 0;
  for (const Round* round : rounds) {
    const bool first = so_far == 0;
    so_far += round->tally.trials;
    if (so_far * (first ? 2 : 8) <= total) continue;
    pooled.tally.Append(round->tally);
    pooled.seconds += round->seconds;
  }
  return pooled;
}

bool IsPrecise(const Weights& failures, double precision) {
  if (failures.squares <= 0) return false;
  return failures.MeanInterval(1).high <= (1 + precision) * failures.sum;
}

Round Gather(const std::vector<const v1::TaskResult*>& results) {
  Round round;
  for (const v1::TaskResult* result : results) {
    round.tally.Append(TallyOf(result->sample()));
    round.seconds += result->seconds();
  }
  return round;
}

class Sampler {
 public:
  Sampler(JobSteps& steps, const std::string& name, const v1::Experiment& experiment,
          const WordLists& lists, const SamplingPlan& plan)
      : steps_(steps), name_(name), plan_(plan), allocation_(lists) {
    const uint64_t usual = TrialsInTask(*steps.context().GetCode(experiment.code()), experiment);
    most_ = plan.trials.value_or(
        steps.limit() ? UINT64_MAX : static_cast<uint64_t>(kUsualTasks * steps.effort()) * usual);
    const auto scaled =
        static_cast<uint64_t>(static_cast<double>(usual) * std::min(1.0, 5 * steps.effort()));
    in_task_ = std::clamp<uint64_t>(most_ / 16, 1, std::max<uint64_t>(scaled, 100));
    *task_.mutable_experiment() = experiment;
    task_.mutable_lists()->Add(lists.blobs.begin(), lists.blobs.end());
  }

  Sampled Run() {
    for (uint64_t tasks = 2;; tasks = std::min(tasks + 2 + tasks / 8 * 2, kMaxTasksInRound)) {
      const std::string name = absl::StrFormat("%s round %d", name_, rounds_.size());
      const Round* round =
          steps_.context().RememberWhenDone(name, [&] { return RunRound(name, tasks); });
      if (round == nullptr) return Unfinished();
      rounds_.push_back(round);
      issued_ += round->tally.trials;
      Sampled pooled = Pool(rounds_);
      if (issued_ >= most_) pooled.ending = v1::Point::FRAMES;
      if (rounds_.size() >= kLeastRounds && IsPrecise(pooled.tally.failures, plan_.precision)) {
        pooled.ending = v1::Point::PRECISION;
      }
      if (pooled.done()) return pooled;
      allocation_.Learn(round->tally);
    }
  }

 private:
  std::optional<Round> RunRound(const std::string& name, uint64_t count) {
    std::vector<v1::TaskSpec> tasks;
    // Later tasks are longer, since each starts by reading the whole list.
    const uint64_t in_task = in_task_ * std::min<uint64_t>(1 + rounds_.size() / 3, kLongestTask);
    for (uint64_t first = issued_; tasks.size() < count && first < most_; first += in_task) {
      v1::SampleTask& task = *tasks.emplace_back().mutable_sample() = task_;
      task.mutable_shares()->Add(allocation_.shares().begin(), allocation_.shares().end());
      task.set_first_trial(first);
      task.set_trials(std::min(in_task, most_ - first));
    }
    // The first round always runs to its end, so that there is something to report.
    const JobSteps::Batch batch =
        steps_.RunUntil(name, plan_.by, tasks, "sampling", rounds_.empty() ? tasks.size() : 0);
    if (batch.finished) return Gather(batch.results);
    out_of_time_ = batch.out_of_time;
    partial_ = Gather(batch.results);
    return std::nullopt;
  }

  Sampled Unfinished() {
    if (partial_.tally.trials > 0) rounds_.push_back(&partial_);
    Sampled pooled = Pool(rounds_);
    if (out_of_time_) pooled.ending = v1::Point::TIME;
    const Weights& failures = pooled.tally.failures;
    if (failures.squares <= 0) return pooled;
    const auto trials = static_cast<double>(pooled.tally.trials);
    v1::Progress& progress = steps_.Announce(absl::StrFormat(
        "FER %.1e +-%.0f%%", failures.sum / trials, 196 / std::sqrt(failures.EffectiveCount())));
    const double speed = trials / std::max(pooled.seconds, 1e-9) * steps_.context().threads();
    const double wanted = std::pow(2.1 / plan_.precision, 2) / failures.EffectiveCount() * trials;
    const double left = std::min(wanted - trials, static_cast<double>(most_ - issued_)) / speed;
    progress.set_frames(pooled.tally.trials);
    progress.set_frame_errors(failures.count);
    progress.set_frames_per_second(speed);
    progress.set_seconds_left(std::clamp(left, 0.0, steps_.SecondsUntil(plan_.by)));
    return pooled;
  }

  JobSteps& steps_;
  const std::string& name_;
  const SamplingPlan& plan_;
  Allocation allocation_;
  v1::SampleTask task_;
  uint64_t most_;
  uint64_t in_task_;
  uint64_t issued_ = 0;
  std::vector<const Round*> rounds_;
  Round partial_;
  bool out_of_time_ = false;
};

}  // namespace

Sampled SampleFloor(JobSteps& steps, const std::string& name, const v1::Experiment& experiment,
                    const WordLists& lists, const SamplingPlan& plan) {
  if (lists.classes.empty()) return {.ending = v1::Point::FRAMES};
  Sampled latest;
  const Sampled* finished = steps.context().RememberWhenDone(name, [&] {
    latest = Sampler(steps, name, experiment, lists, plan).Run();
    return latest.done() ? std::optional(latest) : std::nullopt;
  });
  return finished != nullptr ? *finished : latest;
}

}  // namespace subfloor
