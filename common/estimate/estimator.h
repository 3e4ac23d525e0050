#pragma once

#include <cmath>
#include <map>
#include <span>
#include <vector>

#include "common/estimate/allocation.h"
#include "common/estimate/combination.h"

namespace subfloor {

// Why the sampling of a point ended. With kPlain, plain simulation is to measure it instead.
enum class SamplingEnd { kNotYet, kTrials, kWork, kTime, kPrecision, kPlain };

// Estimates the whole error rate of one point. Results go in and requests come out, so whoever runs
// the requests gets the same estimate.
//
// Each round is a whole measurement, whose mixture, sizes and threshold come from earlier rounds
// alone. Only the last one counts. All seconds are those of one core by the cost model.
class Estimator {
 public:
  struct Plan {
    double precision = 0.2;
    ListedClasses listed;
    Proposal families;  // Without an allocation.
    bool ladder = true;
    DecodingCost cost;
    // The trials are frames of the ladder if there are no others.
    uint64_t most_trials = UINT64_MAX;
    // If plain simulation may take over: the cost of its frame, and a rate that it has shown.
    double plain_frame = HUGE_VAL;
    double plain_rate = 0;
  };

  struct Round {
    std::vector<LadderRequest> runs;
    std::vector<TrialsRequest> trials;
  };

  // Requests that are only after a sample of the failures, with their threshold as in Combination.
  struct Harvest {
    TrialsRequest trials;
    std::vector<LadderRequest> runs;
    double threshold = 0;
  };

  // `neighbour` is at another point of the channel, with the same list and families.
  explicit Estimator(Plan plan, const Estimator* neighbour = nullptr);

  const Plan& plan() const { return plan_; }
  SamplingEnd end() const { return end_; }
  int rounds() const { return rounds_; }
  bool has_planting() const {
    return !plan_.families.scattered.empty() || !plan_.families.planted.classes.empty();
  }

  // Designs the next round, or ends the sampling. The point may still take `allowance` seconds, and
  // `fed_back` has the words that join the list, by size.
  void PlanRound(double allowance, const ListedClasses& fed_back);
  const Round& round() const { return round_; }
  const Allocation& allocation() const { return allocation_; }

  // Takes the first results of each kind: all of them, or fewer if time ran out. Returns whether
  // they are now what counts, and not too few to replace the round before.
  bool Accept(std::vector<LadderResult> runs, std::vector<TrialsResult> trials, bool out_of_time);

  // What counts so far. It lasts until the next Accept.
  Combination Combined() const { return {trials_, runs_, threshold_, earlier_rate_}; }
  std::span<const TrialsResult> trials() const { return trials_; }
  std::span<const LadderRun> runs() const { return runs_; }
  // Failures with their inputs, from the latest round that had any.
  const std::vector<WeightedFailure>& examples() const { return examples_; }
  // The sets that the heaviest failures ended in, the heaviest first.
  const std::vector<Suspect>& suspects() const { return suspects_; }

  // One that takes about this long, from the present allocation. Harvests with different numbers
  // share no frames with each other or with any round.
  Harvest PlanHarvest(double seconds, uint32_t number) const;

  // Whether the rate is known well enough to place the next point of a curve by.
  bool IsRoughlyKnown() const;
  double rough_rate() const { return learned_.rate; }
  double seconds_spent() const { return seconds_spent_; }
  // The work that a round would need to reach the precision. Infinite while that is not known.
  double seconds_wanted() const { return learned_.seconds_wanted; }

 private:
  // All that a round passes on, beside the allocation.
  struct Learned {
    double rate = 0;
    double likely_most = 0;  // That plus its standard error.
    double seconds_wanted = HUGE_VAL;
    double seconds_by_variance = HUGE_VAL;
    double ladder_part = 1.0 / 3;
    double seconds_in_climb = 0;  // For each frame of a population, if a run has shown it.
    double largest_trial = 1;     // As a part of the rate.
    double leeway = 1;            // Multiplies that.
  };

  double LadderPart() const;
  double Floor() const;
  double SecondsInRun(int population) const;
  double SecondsToCheck() const;
  double SecondsOfSetup(int breadth) const;
  double SecondsOf(std::span<const TrialsResult> trials) const;
  double SecondsOf(std::span<const LadderRun> runs) const;
  double FirstSeconds(double room) const;
  bool PlainIsCheaper(double allowance) const;
  double ExpectedWeight() const;
  double AddRuns(double seconds, double allowance);
  void AddTrials(double seconds);
  void Learn(const Combination& combined);
  void FindSuspects(const Combination& combined);

  Plan plan_;
  Allocation allocation_;
  Learned learned_;
  SamplingEnd end_ = SamplingEnd::kNotYet;
  int rounds_ = 0;
  uint64_t next_trial_ = 0;
  uint64_t next_run_ = 0;
  uint64_t ladder_frames_ = 0;
  double seconds_spent_ = 0;

  Round round_;
  bool meant_to_count_ = false;
  double planned_seconds_ = 0;
  // What the round would take if it only learned. Requests are sized by this, so that they are the
  // same under any allowance and a larger one finds them stored.
  double nominal_seconds_ = 0;

  std::vector<TrialsResult> trials_;
  std::vector<LadderRun> runs_;
  double threshold_ = 0;
  double earlier_rate_ = 0;
  double counted_seconds_ = 0;
  std::vector<WeightedFailure> examples_;
  std::vector<Suspect> suspects_;
  std::map<SetClass, double> suspected_;  // Their weights, by size.
};

// The failures that plain simulation needs for a precision.
double ErrorsFor(double precision);

}  // namespace subfloor
