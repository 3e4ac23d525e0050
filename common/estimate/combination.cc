#include "common/estimate/combination.h"

#include <algorithm>
#include <cmath>
#include "common/estimate/tuning.h"

namespace subfloor {
namespace {

double Owned(double density, double threshold) {
  return density >= threshold ? 1 : density / threshold;
}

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

Combination::Combination(std::span<const TrialsResult> trials, std::span<const LadderRun> runs,
                         double threshold, double earlier_rate)
    : trials_(trials), runs_(runs), threshold_(threshold), earlier_rate_(earlier_rate) {
  std::vector<double> weights;
  for (const TrialsResult& result : trials) {
    trial_count_ += static_cast<double>(result.trials);
    for (const WeightedFailure& failure : result.failures) weights.push_back(failure.weight);
  }
  for (const LadderRun& run : runs) population_ += run.population;
  rate_ = MeanOf(One);
  ladder_alone_ = MeanOf(Zero, One);
  // The heaviest trial counts as much as the second.
  std::ranges::sort(weights, std::greater());
  rough_rate_ = weights.empty() ? ladder_alone_.value
                                : MeanAt(1 / weights[weights.size() > 1 ? 1 : 0], One).value;
  const double seen = ladder_alone_.value + std::sqrt(ladder_alone_.ladder_variance);
  if (seen > 0) blindness_ = std::max(0.0, 1 - seen / std::max(rough_rate_, rate_.value));
}

Combination::Mean Combination::MeanAt(double threshold, const Measure& measure) const {
  return MeanOf(
      [&](const WeightedFailure& of) { return measure(of) * Owned(of.density, threshold); },
      [&](const WeightedFailure& of) { return measure(of) * (1 - Owned(of.density, threshold)); });
}

Combination::Mean Combination::MeanOf(const Measure& measure) const {
  return MeanAt(threshold_, measure);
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
  // The ladder's failures also show the heavy trials that did not happen to be drawn.
  double expected_squares = 0;
  double owned_by_trials = 0;
  for (const auto& [population, result] : runs_) {
    double sum = 0;
    for (const WeightedFailure& failure : result.failures) {
      sum += failure.weight * of_ladder(failure);
      owned_by_trials += population / population_ * failure.weight * of_trials(failure);
      if (failure.density == 0 || trials_.empty()) continue;
      expected_squares += population / population_ * failure.weight *
                          std::pow(of_trials(failure), 2) / failure.density / trial_count_;
    }
    runs.Add(population, sum);
  }

  Mean mean{
      .value = tasks.mean() + runs.mean(), .of_trials = tasks.mean(), .of_ladder = runs.mean()};
  // A rare high run shows which failures there are, but the trials know better how many.
  if (owned_by_trials > tasks.mean() && tasks.mean() > 0)
    expected_squares *= tasks.mean() / owned_by_trials;
  // The tasks scatter more than their trials explain if their pools of subgraphs differ.
  mean.trials_variance =
      std::max({squares, expected_squares, trials_.size() > 1 ? tasks.Variance() : 0});
  if (runs.mean() > 0) {
    // A few runs may agree by chance.
    const double least =
        tuning::kLeastLadderVariance * std::max(1.0, -std::log(runs.mean())) / population_;
    mean.ladder_variance = std::max(runs.Variance(), least * runs.mean() * runs.mean());
  }
  // Failures too rare for their weights to be squared give no rate.
  if (mean.value * mean.value == 0 || mean.trials_variance + mean.ladder_variance <= 0) return {};
  mean.effective_samples = mean.value * mean.value / (mean.trials_variance + mean.ladder_variance);
  const double widening = StudentWidening(std::max<size_t>(runs_.size(), 2));
  const double variance = mean.trials_variance + widening * widening * mean.ladder_variance;
  // Beyond this the gamma distribution cannot be inverted, and the interval is as good as open.
  constexpr double kMostRelativeVariance = 1e3;
  mean.interval =
      WeightedInterval(1, std::min(kMostRelativeVariance, variance / mean.value / mean.value),
                       std::max(largest, runs.LargestExcess()) / mean.value, 1 / mean.value);
  return mean;
}

Combination::Errors Combination::ErrorsAt(double threshold) const {
  const Mean mean = MeanAt(threshold, One);
  // A few runs show the scatter of the whole rate better than that of a part.
  const double part = std::max(mean.of_ladder, rough_rate_ - mean.of_trials);
  const double relative = 1 / std::max(1.0, ladder_alone_.effective_samples);
  return {mean.trials_variance, std::max(mean.ladder_variance, relative * part * part),
          blindness_ * (part - mean.of_ladder)};
}

double Combination::OverTrials(const Measure& measure) const {
  double mean = 0;
  for (const TrialsResult& result : trials_) {
    for (const WeightedFailure& failure : result.failures)
      mean += failure.weight * measure(failure) / trial_count_;
  }
  return mean;
}

double Combination::Clipped() const {
  const double disowned =
      OverTrials([&](const WeightedFailure& of) { return 1 - Owned(of.density, threshold_); });
  return blindness_ * std::max(0.0, disowned - rate_.of_ladder);
}

// Every run bounds the same rate. So one that collapsed early leaves no more open than most runs
// did, or than the runs that got through have found.
double Combination::Unresolved() const {
  if (runs_.empty()) return 0;
  std::vector<double> left;
  for (const LadderRun& run : runs_) left.push_back(run.result.unresolved);
  std::ranges::sort(left);
  const double most = std::max(left[(left.size() - 1) / 2], rate_.of_ladder);
  double unresolved = 0;
  for (const auto& [population, result] : runs_)
    unresolved += population / population_ * std::min(result.unresolved, most);
  return unresolved;
}

double Combination::Risen() const {
  if (earlier_rate_ == 0) return 0;
  return blindness_ * rate_.value * std::max(0.0, rate_.value / earlier_rate_ - 1);
}

Interval Combination::WholeInterval() const {
  const double unmeasured = Unmeasured();
  if (rate_.value > 0) return {rate_.interval.low, std::min(1.0, rate_.interval.high + unmeasured)};
  // What is left open is itself known only as well as a single event.
  return {0, runs_.empty() ? 1 : std::min(1.0, WeightedInterval(1, 1, 1, 1).high * unmeasured)};
}

double Combination::OfLargestSets() const {
  const auto without = [&](const WeightedFailure& of) {
    return Owned(of.density_of_smaller, threshold_);
  };
  return rate_.of_trials - OverTrials(without);
}

void Combination::VisitFailures(
    const std::function<void(const WeightedFailure&, double)>& visit) const {
  for (const TrialsResult& result : trials_) {
    for (const WeightedFailure& failure : result.failures)
      visit(failure, failure.weight * Owned(failure.density, threshold_) / trial_count_);
  }
  for (const auto& [population, result] : runs_) {
    for (const WeightedFailure& failure : result.failures)
      visit(failure,
            failure.weight * (1 - Owned(failure.density, threshold_)) * population / population_);
  }
}

}  // namespace subfloor
