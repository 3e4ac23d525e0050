#pragma once

#include <string>
#include <vector>

#include "common/estimate/estimator.h"
#include "server/jobs/job_steps.h"

namespace subfloor {

// The requests of several estimators' rounds, run side by side as tasks.
class WideRound {
 public:
  struct Outcome {
    std::vector<LadderResult> runs;
    std::vector<TrialsResult> trials;
    bool out_of_time = false;
    double seconds = 0;  // That threads really took.
  };

  // `lists` is a proposal with only the hashes of the words. An estimator's first round runs to its
  // end whatever the time, so that there is something to report.
  void Add(const Estimator& estimator, const v1::Experiment& experiment, const v1::Proposal& lists);

  // Asks for the tasks. Returns whether all are done, or the deadline has passed.
  bool Run(JobSteps& steps, const std::string& key, double deadline);

  // Once it has ended: of each estimator, in the order of Add.
  Outcome OutcomeOf(size_t index) const;

 private:
  // The tasks of one kind for one estimator. Those that count are the first few.
  struct Series {
    std::vector<v1::TaskSpec> tasks;
    std::vector<const v1::TaskResult*> results;
    bool must_finish = false;
    size_t counted = 0;
  };

  void Ask(JobSteps& steps);

  std::vector<Series> series_;  // Runs and trials in turn.
};

}  // namespace subfloor
