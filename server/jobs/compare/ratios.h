#pragma once

#include "server/jobs/job_context.h"

namespace subfloor {

// The estimate that a candidate gets: the comparison's, with the candidate's own decoder and LLRs.
v1::EstimateSpec EstimateOf(const v1::CompareSpec::Candidate& candidate, v1::EstimateSpec estimate);

// A candidate that has been measured.
struct Compared {
  v1::CompareResult::Candidate ranked;
  std::vector<v1::Experiment> experiments;  // Of its points.
};

// Gives `candidate` its ratios to `first`. Where two decoders of one code are close and plain
// simulation reaches them, they are run again on the same noise. Returns false while it waits.
bool AddRatios(JobContext& context, v1::Job& job, const Compared& first, Compared& candidate);

}  // namespace subfloor
