#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseSets(v1::JobSpec& job, const CodeByHash& codes);
bool DriveSets(JobContext& context, v1::Job& job);

}  // namespace subfloor
