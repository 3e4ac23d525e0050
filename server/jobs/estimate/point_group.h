#pragma once

#include <functional>
#include <optional>
#include <string>

#include "common/estimate/estimator.h"
#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

// What the points of a group have in common.
struct GroupPlan {
  const v1::ChannelSpec& channel;
  v1::EstimateSpec::Method method = v1::EstimateSpec::AUTO;
  std::optional<uint64_t> trials;
  v1::StopRule
      check;  // If it has errors or frames, it ends the plain simulation that a point starts with.
  // Called only if a point needs a list, with its PointPlan::Sharing. Null while it waits.
  std::function<const WordLists*(const std::string& sharing)> lists;
  bool feed_back = true;
  // Each point gets an Estimator, even where plain simulation would be cheaper.
  bool always_samples = false;
  // The work goes where it narrows the ratio of the points' rates most, and not fairly.
  bool for_ratio = false;
  // Seconds of one core by the cost model, for all the points together.
  std::optional<double> work;
  // Called once the list is there, for the part of `work` that it took.
  std::function<double()> work_of_list = [] { return 0.0; };
  double deadline = 1;
  // The points get this much of the time even if earlier steps overran, since each needs a figure.
  double least_time = 0.08;
};

struct PointPlan {
  // The plain simulation that the point starts with, and the other frames. Both have the same code,
  // channel and decoder.
  v1::Experiment plain;
  v1::Experiment biased;
  double precision = 0.2;
  bool of_curve = false;  // The job picks its own points, so without a limit each gets less work.
  std::string variant;    // Tells apart points of one code that are to have different lists.

  // Points for which this is the same share a list, and the sets that fail.
  std::string Sharing() const { return plain.code() + variant; }
};

class FedBack;
struct GroupState;

// Measures points side by side, each by plain simulation if that is cheapest and otherwise by an
// Estimator. They share the work. Their codes have the same sizes.
//
// A driver makes one each time it runs, and repeats its calls in the same order. Those that had
// their answer before get it again.
class PointGroup {
 public:
  PointGroup(JobSteps& steps, std::string key, GroupPlan plan);

  // Returns the point's number.
  int Add(const PointPlan& plan);
  int size() const { return size_; }

  // Both leave work and time for `to_come` more points. This one takes the last `count` points only
  // as far as their rough rates, and returns those, or nothing while it waits.
  std::optional<std::vector<double>> Scout(int count, double to_come);
  // Returns whether all points have ended.
  bool Finish(double to_come = 0);

  // The point gets no more work.
  void Drop(int number);

  // Whether this much work is left, and any time.
  bool CanAfford(double seconds);
  double seconds_spent() const;
  double SecondsAt(int number) const;

  // What there is so far, which has an ending once it is final. If the estimate was given up for
  // lack of time, that is the plain simulation that it began with.
  std::optional<v1::Point> PointAt(int number);
  // The same, and lists the point's failures.
  std::optional<v1::Point> Report(int number);
  // Null if the point has had none.
  const Estimator* EstimatorAt(int number) const;
  // The hashes of the words in that estimator's allocation.
  const v1::Proposal& ListsAt(int number) const;
  const FedBack& FedBackOf(const std::string& sharing) const;

 private:
  std::optional<double> Once(const std::function<std::optional<double>()>& call);
  bool Advance(int first, double to_come, bool scouting);
  std::optional<v1::Point> Summarise(int number, bool list_failures);

  JobSteps& steps_;
  std::string key_;
  GroupPlan plan_;
  GroupState& state_;
  int size_ = 0;
  size_t calls_ = 0;
};

inline bool IsFinal(const std::optional<v1::Point>& point) {
  return point && point->ending() != v1::Point::ENDING_UNSPECIFIED;
}

// The work that a point needs if it is to be no lower bound.
double SecondsToHold(const DecodingCost& cost);

}  // namespace subfloor
