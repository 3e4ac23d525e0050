#pragma once

#include <functional>
#include <string>

#include "server/store/store.h"

namespace subfloor {

// Gives each job of format 1 its index of failures. A job is rewritten in one atomic write, so a
// kill loses nothing, and the next call goes on. A job that the disk has no room for is left to the
// next call as well. `report` gets a sentence for people now and then.
void UpgradeStore(Store& store, const std::function<void(const std::string&)>& report);

// Works out the index of a job of format 1, sets it in `record` and returns its groups.
FailureGroups IndexOldJob(const Store& store, v1::JobRecord& record);

// Makes an unfinished job ready to run. If it began under an earlier procedure, it gets today's
// defaults, its time limits start again, and its notice says so. Throws InputError.
void TakeUpJob(const Store& store, v1::JobRecord& record);

}  // namespace subfloor
