#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseCompare(v1::JobSpec& job, const CodeByHash& codes);
bool DriveCompare(JobContext& context, v1::Job& job);

}  // namespace subfloor
