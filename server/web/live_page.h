#pragma once

#include <string>

#include "server/service/coordinator.h"

namespace subfloor {

// Both end with the workers and the latest incidents.

// The arguments are those of JobListSection.
std::string ListPage(const Coordinator& coordinator, const std::string& search, int page);
// One job in full, with its downloads. Throws as Scheduler::Get does.
std::string JobPage(const Coordinator& coordinator, const std::string& id);

}  // namespace subfloor
