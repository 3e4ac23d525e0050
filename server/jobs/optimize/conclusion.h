#pragma once

#include <string>

#include "server/jobs/job_context.h"

namespace subfloor {

// Ends an optimisation whose result has `before`, and the counts of sets for the new code. `after`
// is that code's measurement. If it is worse, the original is returned. `unchanged` is the reason
// to give if the two codes are the same.
void Conclude(JobContext& context, const std::string& original, const std::string& relabelled,
              const v1::Point& after, v1::OptimizeResult::Unchanged unchanged,
              v1::OptimizeResult& result);

}  // namespace subfloor
