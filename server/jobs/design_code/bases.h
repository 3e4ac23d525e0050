#pragma once

#include <optional>
#include <vector>

#include "server/jobs/job_steps.h"

namespace subfloor {

// Base matrices that trade their threshold against their light walks, from the fewest walks to the
// least threshold. Nothing while it waits. `seconds` is the work of all the searches.
std::optional<std::vector<v1::BaseResult>> SearchBases(JobSteps& steps, double seconds);

}  // namespace subfloor
