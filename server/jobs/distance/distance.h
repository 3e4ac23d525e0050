#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

void NormaliseDistance(v1::JobSpec& job, const CodeByHash& codes);
bool DriveDistance(JobContext& context, v1::Job& job);

}  // namespace subfloor
