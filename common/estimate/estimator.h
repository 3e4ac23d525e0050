#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "common/estimate/allocation.h"
#include "common/estimate/combination.h"

namespace subfloor {

// Estimates the whole error rate of one point. Results go in and requests come out, so whoever runs
// the requests gets the same estimate.
//
// A pilot of a few rounds learns where to sample, and is then left out. Later rounds divide their
// work between biased trials and runs of the ladder, by where the variance is.
class Estimator {
 public:
  struct Plan {
    double precision = 0.2;
    std::map<SetClass, uint64_t> listed;  // The number of words in each class of the list.
    int multiples = 1;                    // Of each word: q - 1.
    Proposal families;                    // Without an allocation.
    bool ladder = true;
    DecodingCost cost;
    // The seconds of one thread that the point is likely to get. They size the requests.
    double seconds = 100;
    // From then on, it ends as soon as nothing makes it a lower bound.
    double enough_seconds = HUGE_VAL;
    // It ends at either of these. The trials are frames of the ladder if there are no others.
    double most_seconds = HUGE_VAL;
    uint64_t most_trials = UINT64_MAX;
    bool timed = false;  // A time limit may cut a round short. No limit on the work comes with it.
  };

  struct Round {
    std::vector<LadderRequest> runs;  // These take longest, and so start first.
    std::vector<TrialsRequest> trials;
  };

  explicit Estimator(Plan plan);

  SamplingEnd end() const { return end_; }
  int rounds() const { return rounds_; }
  // Whether what counts so far is a round of the pilot, which later results will replace.
  bool holds_pilot() const { return holds_pilot_; }
  bool has_list() const { return !plan_.listed.empty(); }

  // The next round, until the sampling has ended, and the proposal of all its requests.
  const Round& round() const { return round_; }
  const Proposal& proposal() const { return allocation_.proposal(); }

  // Takes the results of that round in order: all of them, or fewer if time ran out.
  void Accept(std::vector<LadderResult> runs, std::vector<TrialsResult> trials, bool out_of_time);

  // What counts so far. Until a round after the pilot has results, that is the pilot's last round.
  // It lasts until the next Accept.
  Combination Combined() const { return {trials_, runs_}; }
  std::span<const TrialsResult> trials() const { return trials_; }
  std::span<const LadderRun> runs() const { return runs_; }

  // The reasons why a kind of failure may be missing.
  std::vector<Warning> Doubts() const;

 private:
  double SecondsOfSetup() const;
  double SecondsInTask() const;
  double SecondsOf(const TrialsResult& result) const;
  double SecondsOfTrials() const;
  double SecondsOfRuns() const;
  double SecondsInRun(int population) const;
  double LadderFraction(const Combination::Mean& rate) const;
  TrialsRequest NextTrials(double seconds);
  void PlanPilotRound();
  std::vector<Warning> DoubtsOf(const Combination& combined) const;
  bool LadderWaits(const Combination::Mean& rate) const;
  void PlanRound(const Combination::Mean& rate);
  bool IsPrecise(const Combination& combined);

  Plan plan_;
  Allocation allocation_;
  Round round_;
  int rounds_ = 0;
  bool in_pilot_ = true;
  bool holds_pilot_ = false;  // Whether `trials_` is the pilot's last round.
  uint64_t next_trial_ = 0;
  uint64_t next_run_ = 0;
  double seconds_spent_ = 0;
  // The relative width of the interval, times the root of the seconds behind it, one round ago.
  double width_in_second_ = HUGE_VAL;
  std::vector<TrialsResult> trials_;
  std::vector<LadderRun> runs_;
  SamplingEnd end_ = SamplingEnd::kNotYet;
};

// How a point's time is spent before and beside the Estimator.
struct PointBudget {
  double seconds = 0;         // For Estimator::Plan.
  uint64_t errors = 0;        // That plain simulation needs for the precision.
  uint64_t check_frames = 0;  // Of the short plain simulation that every point starts with.

  // Whether that saw so many failures that going on with it is the cheapest way.
  bool PlainIsCheapest(uint64_t errors_in_check) const;
};

// `limit` is the point's part of a time limit.
PointBudget BudgetOf(const DecodingCost& cost, double precision, std::optional<double> limit);

}  // namespace subfloor
