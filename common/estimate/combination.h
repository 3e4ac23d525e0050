#pragma once

#include <functional>
#include <span>
#include <vector>

#include "common/estimate/sampling.h"
#include "common/stats/intervals.h"

namespace subfloor {

// A run of the ladder, with the size that it was given.
struct LadderRun {
  int population = 0;
  LadderResult result;
};

// One estimate from the trials and the runs of a round, in which nothing counts twice. The trials
// own a failure whose density is above a threshold, and the fraction density / threshold of one
// below it. The ladder counts the rest. The threshold also bounds the weight of a trial. For any
// threshold that does not depend on the results, the estimate is unbiased. The results outlive it.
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

  // `earlier_rate` is the rate of the round before plus its standard error, or 0.
  Combination(std::span<const TrialsResult> trials, std::span<const LadderRun> runs,
              double threshold, double earlier_rate = 0);

  // The interval is that of the sampling alone.
  const Mean& rate() const { return rate_; }
  Mean MeanOf(const Measure& measure) const;

  // A rate to plan the next round by. Unlike the estimate, it does not suffer from a threshold that
  // was badly placed, and no single trial sets it.
  double rough_rate() const { return rough_rate_; }

  // What the ladder makes of the whole rate, and the part of that rate which it clearly misses: 0
  // if it sees every kind of failure, and 1 if it is blind or did not run.
  const Mean& ladder_alone() const { return ladder_alone_; }
  double blindness() const { return blindness_; }

  // What another threshold would have made of the errors, for placing the next.
  struct Errors {
    double trials_variance = 0;
    double ladder_variance = 0;
    double missed = 0;
  };
  Errors ErrorsAt(double threshold) const;

  // What the trials met of the ladder's part, as far as the ladder is blind and did not find it.
  double Clipped() const;
  // The rate of the slow frames that the runs did not follow to their end.
  double Unresolved() const;
  // While sets are still being found, the rate rises from round to round. This is what one more
  // such factor would add, as far as the ladder is blind.
  double Risen() const;
  double Unmeasured() const { return Clipped() + Unresolved() + Risen(); }
  // That of the rate, with those three on top.
  Interval WholeInterval() const;

  // The part of the rate that the trials would not own without their largest sets.
  double OfLargestSets() const;

  // Calls visit(failure, its part of the rate) for all of them.
  void VisitFailures(const std::function<void(const WeightedFailure&, double)>& visit) const;

 private:
  Mean MeanOf(const Measure& of_trials, const Measure& of_ladder) const;
  double OverTrials(const Measure& measure) const;
  Mean MeanAt(double threshold, const Measure& measure) const;

  std::span<const TrialsResult> trials_;
  std::span<const LadderRun> runs_;
  double threshold_;
  double earlier_rate_;
  double trial_count_ = 0;
  double population_ = 0;
  Mean rate_;
  Mean ladder_alone_;
  double rough_rate_ = 0;
  double blindness_ = 1;
};

}  // namespace subfloor
