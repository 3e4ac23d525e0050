#pragma once

#include <string>

#include "server/scheduler/scheduler.h"

namespace subfloor {

// The jobs, the workers, and one job in full: `chosen`, or if that is empty the newest that runs,
// or else the newest. Throws as Scheduler::Get does.
std::string LivePage(Scheduler& scheduler, std::string chosen);

}  // namespace subfloor
