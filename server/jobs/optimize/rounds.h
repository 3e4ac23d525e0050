#pragma once

#include <optional>
#include <string>

#include "server/jobs/gain/spending.h"
#include "server/jobs/optimize/changes.h"

namespace subfloor {

// The part of a job that some rounds have.
struct RoundsPlan {
  double start = 0;
  double end = 0;
  uint32_t first_stream = 0;  // They use up to 20,000 from here.
};

// Rounds of searching for changes against the causes of a code's floor, and measuring the best few
// that are found, for as long as that helps. Adds them to `result`, and sets its `unchanged` if the
// code stays. Returns the new code, or nothing while it waits.
std::optional<std::string> RunRounds(JobSteps& steps, Spending& spending, Changes& changes,
                                     const RoundsPlan& plan, const std::string& code,
                                     v1::OptimizeResult& result);

}  // namespace subfloor
