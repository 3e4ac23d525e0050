#pragma once

#include "server/jobs/kinds.h"
#include "server/jobs/waterfall_limit.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseTune(v1::JobSpec& job, const CodeByHash& codes);
bool DriveTune(JobContext& context, v1::Job& job);

inline constexpr UsualWaterfallLoss kUsualLossOfTuning{0.05, 0.02};

}  // namespace subfloor
