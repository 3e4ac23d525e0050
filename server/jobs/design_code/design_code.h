#pragma once

#include "common/code/base_shape.h"
#include "server/jobs/kinds.h"
#include "server/jobs/waterfall_limit.h"

namespace subfloor {

inline constexpr UsualWaterfallLoss kUsualLossOfDesign{0.2, 0.15};

// Those of a normalised spec.
std::vector<BaseShape> ShapesOf(const v1::DesignCodeSpec& spec);

void NormaliseDesignCode(v1::JobSpec& job, const CodeByHash& codes);
bool DriveDesignCode(JobContext& context, v1::Job& job);

}  // namespace subfloor
