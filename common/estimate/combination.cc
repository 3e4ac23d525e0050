#include "common/estimate/combination.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>

namespace subfloor {
namespace {

// The trials own at least the kinds of failure that they would meet this many times, if one kind
// made up the whole rate.
constexpr double kLeastMeetings = 4;

// Something that is this fraction of the estimate could move it outside the usual interval.
constexpr double kMatters = 0.3;

// With fewer effective samples, the scatter that was seen says little about the next run. If the
// ladder is no check on the trials, they need more.
constexpr double kLeastSamples = 6;
constexpr double kLeastSamplesUnchecked = 20;

double One(const WeightedFailure& /*failure*/) { return 1; }
double Zero(const WeightedFailure& /*failure*/) { return 0; }

// The mean of independent values, each of which counts in proportion to its size.
class Scatter {
 public:
  void Add(double size, double value) {
    parts_.emplace_back(size, value);
    size_ += size;
    sum_ += size * value;
  }

  double mean() const { return size_ > 0 ? sum_ / size_ : 0; }

  // Of the mean.
  double Variance() const {
    double variance = 0;
    for (const auto& [size, value] : parts_)
      variance += std::pow(size / size_ * (value - mean()), 2);
    const auto count = static_cast<double>(parts_.size());
    return count > 1 ? variance * count / (count - 1) : mean() * mean();
  }

  // The most that one value raises the mean by.
  double LargestExcess() const {
    double largest = 0;
    for (const auto& [size, value] : parts_)
      largest = std::max(largest, size / size_ * (value - mean()));
    return largest;
  }

 private:
  std::vector<std::pair<double, double>> parts_;
  double size_ = 0;
  double sum_ = 0;
};

}  // namespace

Combination::Combination(std::span<const TrialsResult> trials, std::span<const LadderRun> runs)
    : trials_(trials), runs_(runs) {
  for (const TrialsResult& result : trials) trial_count_ += static_cast<double>(result.trials);
  for (const LadderRun& run : runs) population_ += run.population;
  ladder_alone_ = MeanOf(Zero, One);
  if (trials.empty()) threshold_ = HUGE_VAL;
  rate_ = MeanOf(One);
  if (trials.empty() || runs.empty()) return;
  rate_.value += ladder_alone_.value;
  SetThreshold(kLeastMeetings);
  // A ladder that finds the whole rate takes over what it measures better.
  if (ladder_alone_.value > 0.6 * rate_.value &&
      ladder_alone_.effective_samples / 2 > kLeastMeetings)
    SetThreshold(ladder_alone_.effective_samples / 2);
}

// The threshold depends on the failures only through the rate, which no one of them moves much.
void Combination::SetThreshold(double failures_above) {
  constexpr int kRefinements = 4;
  for (int i = 0; i < kRefinements && rate_.value > 0; ++i) {
    threshold_ = failures_above / (rate_.value * trial_count_);
    rate_ = MeanOf(One);
  }
}

double Combination::Owned(const WeightedFailure& failure) const {
  return failure.density >= threshold_ ? 1 : failure.density / threshold_;
}

Combination::Mean Combination::MeanOf(const Measure& measure) const {
  return MeanOf([&](const WeightedFailure& of) { return measure(of) * Owned(of); },
                [&](const WeightedFailure& of) { return measure(of) * (1 - Owned(of)); });
}

Combination::Mean Combination::MeanOf(const Measure& of_trials, const Measure& of_ladder) const {
  Scatter tasks;
  double squares = 0;
  double largest = 0;
  for (const TrialsResult& result : trials_) {
    double sum = 0;
    for (const WeightedFailure& failure : result.failures) {
      const double weight = failure.weight * of_trials(failure);
      sum += weight;
      squares += std::pow(weight / trial_count_, 2);
      largest = std::max(largest, weight / trial_count_);
    }
    tasks.Add(static_cast<double>(result.trials), sum / static_cast<double>(result.trials));
  }
  Scatter runs;
  for (const auto& [population, result] : runs_) {
    double sum = 0;
    for (const WeightedFailure& failure : result.failures)
      sum += failure.weight * of_ladder(failure);
    runs.Add(population, sum);
  }

  Mean mean{
      .value = tasks.mean() + runs.mean(), .of_trials = tasks.mean(), .of_ladder = runs.mean()};
  // The tasks scatter more than their trials explain if their pools of subgraphs differ.
  mean.trials_variance = trials_.size() > 1 ? std::max(squares, tasks.Variance()) : squares;
  if (runs.mean() > 0) {
    // A few runs may agree by chance. Even with perfect mixing, each factor e in the rate adds
    // about 1.5 / population to the relative variance.
    const double least = 1.5 * std::max(1.0, -std::log(runs.mean())) / population_;
    mean.ladder_variance = std::max(runs.Variance(), least * runs.mean() * runs.mean());
  }
  if (mean.trials_variance + mean.ladder_variance <= 0) return {};
  mean.effective_samples = mean.value * mean.value / (mean.trials_variance + mean.ladder_variance);
  // Student's widening is without bound for two or three runs, whose doubt Doubts reports.
  const double widening = StudentWidening(std::max<size_t>(runs_.size(), 4));
  mean.interval = WeightedInterval(
      1,
      (mean.trials_variance + widening * widening * mean.ladder_variance) / mean.value / mean.value,
      std::max(largest, runs.LargestExcess()) / mean.value, 1 / mean.value);
  return mean;
}

bool Combination::LadderSeesAll() const {
  // Runs mostly read low by up to this factor, and make up for it by a rare high one.
  constexpr double kUsualShortfall = 4;
  return ladder_alone_.value > 0 && ladder_alone_.value * kUsualShortfall >= rate_.value;
}

double Combination::SeenOnlyByTrials() const {
  if (LadderSeesAll()) return 0;
  const Mean disowned = MeanOf([&](const WeightedFailure& of) { return 1 - Owned(of); }, Zero);
  return std::max(0.0, disowned.value - rate_.of_ladder);
}

Interval Combination::WholeInterval() const {
  double unresolved = 0;
  for (const auto& [population, result] : runs_)
    unresolved += population / population_ * result.unresolved;
  if (rate_.value == 0) return {0, runs_.empty() ? 1 : std::min(1.0, 4 * unresolved)};
  // More than this is a doubt, and no part of an interval.
  unresolved = std::min(unresolved, kMatters * rate_.value);
  return {rate_.interval.low, std::min(1.0, rate_.interval.high + unresolved + SeenOnlyByTrials())};
}

void Combination::VisitFailures(
    const std::function<void(const WeightedFailure&, double)>& visit) const {
  for (const TrialsResult& result : trials_) {
    for (const WeightedFailure& failure : result.failures)
      visit(failure, failure.weight * Owned(failure) / trial_count_);
  }
  for (const auto& [population, result] : runs_) {
    for (const WeightedFailure& failure : result.failures)
      visit(failure, failure.weight * (1 - Owned(failure)) * population / population_);
  }
}

std::vector<Warning> Combination::Doubts() const {
  if (rate_.value == 0) {
    return {{WarningKind::kNoFailures, "no method reached a failure, so there is only a bound"}};
  }
  std::vector<Warning> doubts;
  const auto doubt = [&](WarningKind kind, std::string text) {
    doubts.push_back({kind, std::move(text)});
  };
  const bool checked = LadderSeesAll();
  if (rate_.effective_samples < (checked ? kLeastSamples : kLeastSamplesUnchecked)) {
    doubt(WarningKind::kUnreliableWeights,
          absl::StrFormat("the estimate rests on only %.0f effective samples, so the rate may lie "
                          "above the interval; give it more time",
                          rate_.effective_samples));
  }

  double collapsed = 0;
  for (const auto& [population, result] : runs_) {
    if (result.collapsed && result.unresolved > kMatters * rate_.value)
      collapsed += population / population_;
  }
  if (collapsed > 0.5) {
    doubt(WarningKind::kLadderUnsettled,
          "the ladder collapsed before it reached this rate, so diffuse failures may be missing");
  } else if (rate_.of_ladder > kMatters * rate_.value && runs_.size() < 4) {
    doubt(WarningKind::kLadderUnsettled,
          absl::StrFormat(
              "the ladder carries %.0f%% of the estimate on only %d runs; give it more time",
              100 * rate_.of_ladder / rate_.value, runs_.size()));
  }
  if (checked || runs_.empty()) return doubts;

  // The ladder is blind to the main failures here, and so may be to others that the trials miss.
  if (const double seen_by_trials = SeenOnlyByTrials(); seen_by_trials > kMatters * rate_.value) {
    doubt(
        WarningKind::kMethodsDisagree,
        absl::StrFormat("the trials met failures worth about %.1e that they cannot measure and the "
                        "ladder does not find",
                        seen_by_trials));
  }
  const double of_smaller = MeanOf(
                                [&](const WeightedFailure& of) {
                                  return std::min(1.0, of.density_of_smaller / threshold_);
                                },
                                Zero)
                                .value;
  if (rate_.of_trials - of_smaller > kMatters * rate_.value) {
    doubt(WarningKind::kLargestClassMatters,
          absl::StrFormat("%.0f%% of the estimate is found only from the largest sets that were "
                          "tried, so larger ones may add to it",
                          100 * (rate_.of_trials - of_smaller) / rate_.value));
  }
  return doubts;
}

}  // namespace subfloor
