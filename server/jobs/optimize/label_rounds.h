#pragma once

#include <optional>
#include <string>

#include "server/jobs/estimate/word_lists.h"
#include "server/jobs/job_steps.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// Rounds of estimating the floor by a list of sets, and relabelling against its causes.
class LabelRounds {
 public:
  struct Deadlines {
    double searched = 0;
    double relabelled = 0;
    double overrun = 0;  // Past this, only one search for labels is waited for.
  };

  // Adds the rounds to `result`, and sets its `unchanged` if the labels stay.
  LabelRounds(JobSteps& steps, Deadlines deadlines, v1::OptimizeResult& result)
      : steps_(steps), spec_(steps.spec().optimize()), deadlines_(deadlines), result_(result) {}

  SearchPlan OwnSearch() const;
  // The sets that the labels are chosen against. Null while it waits.
  const v1::SetSource* Search(const std::string& code);
  // Refuses early what the search for labels would refuse later. False while it waits.
  bool HasStructure(const std::string& code);
  // The new code, or nothing while it waits.
  std::optional<std::string> Run(const std::string& start, const v1::SetSource& searched);

  // The streams of noise that it has used.
  uint32_t streams() const { return streams_; }

 private:
  std::optional<v1::Experiment> FreshExperiment(const std::string& code);
  const WordLists* List(const std::string& key, const std::string& code,
                        const v1::SetSource& searched);

  JobSteps& steps_;
  const v1::OptimizeSpec& spec_;
  Deadlines deadlines_;
  v1::OptimizeResult& result_;
  uint32_t streams_ = 0;
};

}  // namespace subfloor
