#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/jobs/job_steps.h"

namespace subfloor {

// The wrong words that an estimate of one labelled code samples around.
struct WordLists {
  v1::SetSource source;  // With the traps that impulses added.
  std::vector<std::string> blobs;
  std::map<SetClass, uint64_t> classes;  // The words in each.
  v1::Coverage coverage;
};

struct ListPlan {
  bool oscillating = false;  // Whether the search took those too.
  bool range_given = false;  // The user chose the sets, so the list is as long as it can be.
  std::optional<uint64_t> impulses;
  double effort = 1;
};

// Runs error impulses on the experiment's code, and lists the words that its labels make of those
// traps and of `searched`. Null while it waits.
const WordLists* ListWords(JobSteps& steps, const std::string& key,
                           const v1::Experiment& experiment, const v1::SetSource& searched,
                           const ListPlan& plan);

}  // namespace subfloor
