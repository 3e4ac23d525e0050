#pragma once

#include <string>

#include "common/report/drawing/markup.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// One page of the jobs that have all the words of `search`: those that run, and then the newest
// first. Pages count from 1, and one past the ends gives the nearest.
Markup JobListSection(const v1::JobList& list, const std::string& search, int page);

}  // namespace subfloor
