#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "common/estimate/sampling.h"
#include "common/estimate/warning.h"
#include "common/stats/weights.h"

namespace subfloor {

// Importance sampling of one point over a list of sets, in rounds of growing size. Each round
// allocates its trials to the classes and tilts that the earlier ones found the variance in.
// Results go in and requests come out, so whoever runs the requests gets the same estimate.
class ListController {
 public:
  struct Plan {
    double precision = 0.2;
    uint64_t most_trials = UINT64_MAX;
    uint64_t trials_in_request = 1000;  // In the first rounds.
  };

  struct Request {
    uint64_t first_trial = 0;
    uint64_t trials = 0;
  };

  struct Result {
    WeightedTally tally;
    double seconds = 0;  // Of one thread.
  };

  // `classes` has the number of words in each class of the list.
  ListController(const std::map<SetClass, uint64_t>& classes, const Plan& plan);

  SamplingEnd end() const { return end_; }
  size_t rounds() const { return rounds_.size(); }
  uint64_t trials_left() const { return plan_.most_trials - issued_; }

  // The next round, until the sampling has ended.
  std::vector<Request> Requests() const;
  // For its requests: the fraction of the trials for each class and tilt.
  const std::vector<double>& allocation() const { return allocation_; }

  // Takes the results of that round in order: all of them, or fewer if time ran out.
  void Accept(std::span<const Result> results, bool out_of_time);

  // The rounds that count, with the results that have come of one that is under way.
  Result Pooled(std::span<const Result> under_way = {}) const;

 private:
  void Allocate();

  Plan plan_;
  std::vector<double> prior_;
  std::vector<double> variance_;
  std::vector<double> allocation_;
  std::vector<Result> rounds_;
  uint64_t requests_in_round_ = 2;
  uint64_t issued_ = 0;
  SamplingEnd end_ = SamplingEnd::kNotYet;
};

// A warning if a few of the weights carry most of their sum, which is not 0.
std::optional<Warning> DoubtOfWeights(const Weights& failures);

// The reasons to doubt an estimate from a list alone.
std::vector<Warning> DoubtsOfList(const WeightedTally& tally, bool ended);

}  // namespace subfloor
