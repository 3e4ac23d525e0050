#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseSimulate(v1::JobSpec& job, const CodeByHash& codes);
bool DriveSimulate(JobContext& context, v1::Job& job);

}  // namespace subfloor
