#pragma once

#include <map>
#include <string>

#include "server/jobs/estimate/word_lists.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// The lists for measuring codes of one graph. They go beyond the sets that any labels were chosen
// against, on which a gain would be true by construction.
class HeldOut {
 public:
  struct Plan {
    // The sets that labels were chosen against, if any were, and whether they include oscillating
    // ones.
    const v1::SetSource* trained_on = nullptr;
    bool trained_on_oscillating = false;
    // The search of a code that was not trained. That of one that was goes at least as far.
    SearchPlan search;
    double search_start = 0;  // When the search is meant to begin, as a fraction of the job's time.
    ListPlan listing;
    std::string graph;  // Starts the keys of its searches, and tells them from those of the job's
                        // other graphs.
  };

  HeldOut(JobSteps& steps, Plan plan) : steps_(steps), plan_(std::move(plan)) {}

  // These two return false while they wait. The list is of the code of `impulses`, and follows the
  // search.
  bool Search(const std::string& code);
  bool List(const std::string& key, const v1::Experiment& impulses);

  // Null until it is made.
  const WordLists* ListsOf(const std::string& code) const;
  // What the search and the lists took by the cost model.
  double seconds() const;
  // Whether the search went beyond the sets that the labels were trained on.
  bool widened() const;

 private:
  const v1::SetSource* Searched(const std::string& code);

  JobSteps& steps_;
  Plan plan_;
  const v1::SetSource* narrow_ = nullptr;
  const v1::SetSource* searched_ = nullptr;
  std::map<std::string, const WordLists*> lists_;  // By code.
};

}  // namespace subfloor
