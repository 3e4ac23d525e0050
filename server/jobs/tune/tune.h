#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseTune(v1::JobSpec& job, const CodeByHash& codes);
bool DriveTune(JobContext& context, v1::Job& job);

}  // namespace subfloor
