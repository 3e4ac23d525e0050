#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/jobs/job_steps.h"

// The steps that find the sets of a code. Each returns null or nothing while it waits.

namespace subfloor {

const v1::SymmetryResult* FindSymmetry(JobSteps& steps, const std::string& code,
                                       v1::SetsSpec::Symmetry depth);

// Makes a SearchTask or a SetSource use a symmetry.
template <typename Message>
void SetSymmetry(const v1::SymmetryResult& symmetry, Message& message) {
  message.set_symmetry(symmetry.blob());
  if (symmetry.has_closing()) *message.mutable_closing() = symmetry.closing();
}

// The parts of a search.
std::vector<v1::TaskSpec> SplitSearch(const v1::SearchTask& search, int parts);

// How many parts to cut the next size into, given the steps that the last two sizes took.
int PartsAfter(uint64_t nodes, uint64_t nodes_before);

// The traps of all the trials, each word once.
std::optional<std::vector<v1::SetRow>> RunImpulses(JobSteps& steps,
                                                   const v1::Experiment& experiment,
                                                   uint64_t trials);

inline constexpr int kUsualSearchParts = 8;

struct SearchPlan {
  std::optional<int> max_a;  // Without it, the search goes as far as `effort` allows.
  std::optional<int> max_b;
  bool oscillating = false;
  double effort = 1;
  double deadline = 1;
  // A size with a budget is cut into this many, so that one that overruns shows it early. More suit
  // a cluster, but each has a smaller part of the budget to keep within.
  int parts = kUsualSearchParts;
  // An earlier search that this one is to exceed. Its sets are kept.
  const v1::SetSource* narrower = nullptr;
};

// Searches the unlabelled graph size by size. A size with too many sets, or that takes too long, is
// tried again with one unsatisfied check fewer. The call that first finds that withdraws the tasks
// that the driver has asked for so far.
const v1::SetSource* SearchGraph(JobSteps& steps, const std::string& key, const std::string& code,
                                 const SearchPlan& plan);

// What that search took by the cost model, once it has ended.
double& SecondsOfSearch(JobSteps& steps, const std::string& key);

}  // namespace subfloor
