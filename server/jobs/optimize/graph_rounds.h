#pragma once

#include <optional>
#include <string>

#include "server/jobs/job_steps.h"

namespace subfloor {

// Rounds of estimating the floor and changing the graph against its causes, from the start of the
// job until the deadline. Adds them to `result`, and sets its `unchanged` if the graph stays.
// Returns the new code, or nothing while it waits.
std::optional<std::string> ImproveGraph(JobSteps& steps, double deadline,
                                        v1::OptimizeResult& result);

}  // namespace subfloor
