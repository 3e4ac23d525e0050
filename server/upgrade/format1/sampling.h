#pragma once

#include <optional>
#include <vector>

#include "server/upgrade/format1/job_work.h"
#include "server/upgrade/format1/word_lists.h"

namespace subfloor::format1 {

// The results that one estimate counted, in order.
struct Sampling {
  struct Run {
    int population;
    const v1::LadderResult* result;
  };

  std::vector<const v1::TrialsResult*> trials;
  std::vector<Run> runs;
};

// Only the first few tasks of each kind kept the inputs of failures.
inline constexpr size_t kTasksWithInputs = 6;

// The order of an estimate's tasks is stored nowhere but in their hashes. So this works out the
// spec of each task from the results before it, and tries the few numbers that those leave open
// until the job has a result with that hash. It follows up to `most_runs` runs of the ladder.
// Returns nothing if no estimate of this experiment began with one of the lists.
std::optional<Sampling> FindSampling(const JobWork& work, const v1::Experiment& experiment,
                                     const std::vector<ListGuess>& lists, size_t most_runs);

}  // namespace subfloor::format1
