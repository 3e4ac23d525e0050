#pragma once

#include <functional>
#include <optional>
#include <string>

#include "common/estimate/curve_points.h"
#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

struct PointPlan {
  const v1::ChannelSpec& channel;
  // The plain simulation that the point starts with, and the other frames. Both have the same code,
  // channel and decoder.
  v1::Experiment plain;
  v1::Experiment biased;
  v1::EstimateSpec::Method method = v1::EstimateSpec::AUTO;  // Not LIST.
  double precision = 0.2;
  std::optional<uint64_t> trials;
  v1::StopRule check;  // If it has errors or frames, it ends that plain simulation.
  // Called only if the point needs a list. Null while it waits.
  std::function<const WordLists*()> lists;
  // The point gets an equal part of the time until the deadline, with those that are to follow.
  double deadline = 1;
  double points_left = 1;
  // They get this much between them even if earlier steps overran, since each needs a figure.
  double least_time = 0.08;
  // In a job without a limit: about how long two threads may take. The work is counted, not timed.
  std::optional<double> seconds;
  bool of_curve = false;  // The job picks its own points.
};

// Measures a point by plain simulation if that is cheapest, and otherwise by running an Estimator's
// requests as tasks. Returns what there is so far, which has an ending once it is final. If the
// estimate is given up for lack of time, that is the plain simulation that it began with.
std::optional<v1::Point> EstimatePoint(JobSteps& steps, const std::string& key,
                                       const PointPlan& plan);

// Gives `curve` a rough rate from a few hundred frames, for finding the waterfall, or at the
// deadline ends its probing. Returns false while it waits.
bool Probe(JobSteps& steps, const std::string& key, double deadline,
           const v1::Experiment& experiment, CurvePoints& curve);

inline bool IsFinal(const std::optional<v1::Point>& point) {
  return point && point->ending() != v1::Point::ENDING_UNSPECIFIED;
}

}  // namespace subfloor
