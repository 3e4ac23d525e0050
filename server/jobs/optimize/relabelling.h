#pragma once

#include <map>
#include <optional>
#include <string>

#include "common/estimate/allocation.h"
#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

// Turns each round's estimate into new labels, by the job's method. It holds what the rounds so far
// have learnt, so a driver makes a new one each time it runs and feeds it every round.
class Relabelling {
 public:
  Relabelling(JobSteps& steps, std::string start) : steps_(steps), start_(std::move(start)) {}

  // A code's floor, and what each class of its list adds to it.
  struct Causes {
    double floor = 0;
    std::map<SetClass, Allocation::Credit> credits;
  };

  struct Outcome {
    std::string code;
    v1::Round round;         // Without `measured`.
    int removed_in_all = 0;  // Since the code that it started from.
  };

  // `causes` are those of the experiment's code. Returns nothing while it waits. Past
  // the deadline it waits only for the first search, so that its work is never lost.
  std::optional<Outcome> Next(const std::string& key, const v1::Experiment& experiment,
                              const WordLists& lists, const Causes& causes, double deadline);

  // After a round that changed nothing: whether the next would go after other sets.
  bool HasMoreToTry() const { return held_back_; }

 private:
  // What a class was measured to cause, and its union-Bhattacharyya bound.
  struct Contribution {
    double rate = 0;
    double union_bound = 0;
  };

  std::vector<v1::TaskSpec> AnnealTasks(const v1::Experiment& experiment,
                                        const WordLists& lists) const;
  void SelectDominantClasses(const WordLists& lists, const Causes& causes);

  JobSteps& steps_;
  std::string start_;
  bool held_back_ = false;  // The last round left oscillating sets for later.
  int rounds_ = 0;
  int targets_ = 0;
  int removed_ = 0;
  std::map<SetClass, Contribution> contributions_;
  std::vector<const WordLists*> lists_;
  v1::RemoveSetsTask removal_;
};

}  // namespace subfloor
