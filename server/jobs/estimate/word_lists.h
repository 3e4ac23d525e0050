#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/estimate/sampling.h"
#include "server/jobs/job_steps.h"

namespace subfloor {

// The wrong words that an estimate of one labelled code samples around.
struct WordLists {
  v1::SetSource source;  // With the traps that impulses added.
  std::vector<std::string> blobs;
  ListedClasses classes;
  v1::Coverage coverage;
  double seconds = 0;  // That the impulses and the listing took, by the cost model.
};

struct ListPlan {
  bool oscillating = false;  // Whether the search took those too.
  bool range_given = false;  // The user chose the sets, so the list is as long as it can be.
  std::optional<uint64_t> impulses;
  double effort = 1;
  double impulse_seconds = 8 * effort;  // Of work, if their number is not given.
};

// Whether the search holds the set already. It took `oscillating` sets too, or did not.
bool WasSearched(const v1::SetRow& trap, const v1::SetSource& searched, bool oscillating);

// About how long it took to list the words of a result.
double SecondsOfListing(const v1::ListResult& list);

// Runs error impulses on the experiment's code, and lists the words that its labels make of those
// traps and of `searched`. Null while it waits.
const WordLists* ListWords(JobSteps& steps, const std::string& key,
                           const v1::Experiment& experiment, const v1::SetSource& searched,
                           const ListPlan& plan);

}  // namespace subfloor
