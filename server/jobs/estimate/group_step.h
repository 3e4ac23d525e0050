#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "server/jobs/estimate/combined_point.h"
#include "server/jobs/estimate/fed_back.h"
#include "server/jobs/estimate/point_group.h"
#include "server/jobs/estimate/wide_round.h"

namespace subfloor {

// A point of a group.
struct Member {
  enum class Phase { kCheck, kSampling, kPlain, kDone };

  PointPlan plan;
  Phase phase = Phase::kCheck;
  std::optional<v1::StopRule> check;  // Of the plain simulation that it starts with.
  double plain_frame = 0;             // The seconds that a frame of that took,
  double plain_rate = 0;              // and its rate, if it had more than a stray failure.
  std::optional<v1::StopRule> plain;  // Of the plain simulation that gives its figure, if one does.
  std::optional<Estimator> estimator;
  v1::Proposal lists;  // The hashes of the words in its allocation.
  bool given_up = false;
  double seconds_spent = 0;
  double thread_seconds = 0;  // That the round which counts really took.
  // Only the latest summary is kept, since it holds the inputs of failures.
  std::optional<CombinedPoint> summary;
};

// What the points of one code share.
struct OfCode {
  std::string code;
  const WordLists* lists = nullptr;
  Proposal families;
  FedBack fed_back;
};

// All that a PointGroup keeps between the runs of its driver. After a restart the stored results
// lead to it again.
struct GroupState {
  std::deque<Member> members;
  std::vector<double> answers;  // To the driver's calls so far.
  int steps = 0;
  double seconds_spent = 0;
  std::optional<double> deadline;
  std::map<std::string, OfCode> codes;  // By PointPlan::Sharing, once a point samples.
  std::optional<WideRound> round;       // The one under way.
  // For a forecast of the work that fits in a time limit.
  int threads = 1;
  double model_seconds = 0;
  double thread_seconds = 0;
};

// The frames of a point's own plain simulation. They are not those of its check, so that a check
// that failed often by chance does not raise the figure.
const v1::Experiment& PlainExperimentOf(const Member& member, const GroupPlan& plan);

// Takes the members, none of which is done, through the next step that any of them needs. It leaves
// work and time for `to_come` more points. Returns false while it waits.
bool TakeStep(JobSteps& steps, const std::string& key, const GroupPlan& plan, GroupState& state,
              std::vector<Member*> members, double to_come);

}  // namespace subfloor
