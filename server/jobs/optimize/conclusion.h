#pragma once

#include <string>

#include "server/jobs/job_context.h"

namespace subfloor {

// By the main measurement, or clearly so by the one beside it.
bool IsWorse(const v1::Point& before, const v1::Point& after);

// Ends an optimisation whose result has `before`, the counts of sets for the new code, and any
// reason why there is none. `after` is that code's measurement. If it is worse, the original is
// returned.
void Conclude(JobContext& context, const std::string& original, const std::string& changed,
              const v1::Point& after, v1::OptimizeResult& result);

}  // namespace subfloor
