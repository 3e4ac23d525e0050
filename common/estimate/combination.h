#pragma once

#include <functional>
#include <span>
#include <vector>

#include "common/estimate/sampling.h"
#include "common/estimate/warning.h"
#include "common/stats/intervals.h"

namespace subfloor {

// A run of the ladder, with the size that it was given.
struct LadderRun {
  int population = 0;
  LadderResult result;
};

// One estimate from biased trials and runs of the ladder, in which nothing counts twice. The trials
// own a failure whose ownership density is above a threshold, and the fraction density / threshold
// of one below it. The ladder counts the rest. The threshold is where trials become too rare to
// measure, so it also bounds their weights. The results outlive it.
class Combination {
 public:
  // The mean of something over the failures, in units of the frames sent.
  struct Mean {
    double value = 0;
    Interval interval;
    double effective_samples = 0;
    double of_trials = 0;  // The parts of `value`.
    double of_ladder = 0;
    double trials_variance = 0;
    double ladder_variance = 0;
  };

  using Measure = std::function<double(const WeightedFailure&)>;

  // Without any run of the ladder, the trials own everything.
  Combination(std::span<const TrialsResult> trials, std::span<const LadderRun> runs);

  // The interval is that of the sampling alone.
  const Mean& rate() const { return rate_; }
  Mean MeanOf(const Measure& measure) const;

  // That of the rate, with what is unmeasured on top: what the runs of the ladder left unresolved,
  // and what only the trials saw of the ladder's part.
  Interval WholeInterval() const;

  // Calls visit(failure, its part of the rate) for all of them.
  void VisitFailures(const std::function<void(const WeightedFailure&, double)>& visit) const;

  // The reasons why a kind of failure may be missing.
  std::vector<Warning> Doubts() const;

  // Whether the ladder alone finds about the whole rate, and so is a check on the trials.
  bool LadderSeesAll() const;

 private:
  double Owned(const WeightedFailure& failure) const;
  Mean MeanOf(const Measure& of_trials, const Measure& of_ladder) const;
  void SetThreshold(double failures_above);
  double SeenOnlyByTrials() const;

  std::span<const TrialsResult> trials_;
  std::span<const LadderRun> runs_;
  double trial_count_ = 0;
  double population_ = 0;
  double threshold_ = 0;
  Mean rate_;
  Mean ladder_alone_;
};

}  // namespace subfloor
