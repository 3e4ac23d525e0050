#pragma once

#include <cstdint>
#include <map>

#include "server/store/store.h"

// This folder reads stores that are already written, so what it does never changes. Only
// server/upgrade/upgrade.cc includes it, and only by this header.
namespace subfloor::format1 {

// The failures that a release which wrote format 1 listed for the job, by the number of each
// group's first. They are found again in the stored work, without the job's driver.
std::map<uint32_t, v1::FailureGroup> FindFailures(const Store& store, v1::Job job);

}  // namespace subfloor::format1
