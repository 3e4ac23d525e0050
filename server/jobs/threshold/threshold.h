#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

void NormaliseThreshold(v1::JobSpec& job, const CodeByHash& codes);
bool DriveThreshold(JobContext& context, v1::Job& job);

}  // namespace subfloor
