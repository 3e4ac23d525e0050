#pragma once

#include <cstdint>
#include <string>

#include "common/estimate/list_controller.h"
#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

struct SamplingPlan {
  double precision = 0.2;
  std::optional<uint64_t> trials;  // Without it, a few minutes' worth, unless time is limited.
  double deadline = 1;
};

struct Sampled {
  WeightedTally tally;  // Without the first rounds, which only served to allocate the later ones.
  double seconds = 0;   // Of one thread, for those trials.
  SamplingEnd end = SamplingEnd::kNotYet;

  bool done() const { return end != SamplingEnd::kNotYet; }
};

// Runs a ListController's requests as tasks, and returns what there is so far.
Sampled SampleFloor(JobSteps& steps, const std::string& key, const v1::Experiment& experiment,
                    const WordLists& lists, const SamplingPlan& plan);

}  // namespace subfloor
