#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/jobs/estimate/fed_back.h"
#include "server/jobs/estimate/held_out.h"
#include "server/jobs/estimate/point_group.h"

namespace subfloor {

// A measurement that a round learns from. What it points to lives as long as the job's context.
struct Guide {
  v1::Experiment experiment;  // It names the code.
  v1::Point point;
  const WordLists* lists = nullptr;
  const Estimator* estimator = nullptr;  // Null if plain simulation gave the point.
  const FedBack* fed_back = nullptr;
};

// The searches that a round runs side by side.
struct Searches {
  int count = 0;
  double seconds = 0;  // Of each.
  uint64_t first_seed = 0;
};

// The search for the sets that a job's spec asks for.
inline SearchPlan SearchOfSpec(const JobSteps& steps, double deadline) {
  // A job has many searches, each of which holds up the rest.
  constexpr int kParts = 24;
  const v1::OptimizeSpec& spec = steps.spec().optimize();
  SearchPlan plan{.oscillating = spec.oscillating(),
                  .effort = steps.effort(),
                  .deadline = deadline,
                  .parts = kParts};
  if (spec.has_max_a()) plan.max_a = spec.max_a();
  if (spec.has_max_b()) plan.max_b = spec.max_b();
  return plan;
}

// One way to change a code: its graph, or its labels. It holds what the rounds so far have learnt,
// so a driver makes a new one each time it runs and feeds it every round.
class Changes {
 public:
  struct Traits {
    std::string name;   // Starts the keys and the headings of its rounds.
    std::string doing;  // The stage of its searches.
    int usual_rounds;   // Under a limit, a round is sized as one of this many.
    bool needs_trials;  // It cannot learn from a plain simulation.
  };

  struct Found {
    std::string code;  // That of the guide if nothing was better.
    double cost;       // Lower is better, among the searches of one round.
  };

  virtual ~Changes() = default;

  virtual Traits traits() const = 0;

  // For the measurement `key` of a round that takes `span` of the job and starts at `start`.
  virtual HeldOut::Plan ListingFor(const std::string& key, double start, double span) const = 0;

  // Returns whether there is anything to search against.
  virtual bool Learn(const Guide& guide) = 0;
  // A shorter search does clearly worse. Nothing if a search cannot be told how long to last.
  virtual std::optional<double> SecondsToSearch(const Guide& guide) const = 0;
  virtual std::vector<v1::TaskSpec> Tasks(const Guide& guide, const Searches& searches) const = 0;
  virtual Found FoundBy(const v1::TaskResult& search) const = 0;

  // The job goes on from this search's code. Sets the counts of the round and of the whole job.
  virtual void Keep(const Guide& guide, const v1::TaskResult& search, v1::Round& round,
                    v1::OptimizeResult& result) = 0;

  virtual v1::OptimizeResult::Unchanged WhyNothing(const v1::TaskResult& best) const = 0;
  // Whether the next round would go after other sets, however little this one gained.
  virtual bool HasMoreToTry() const { return false; }
};

}  // namespace subfloor
