#pragma once

#include "server/jobs/estimate/sampling.h"
#include "server/jobs/kinds.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseEstimate(v1::JobSpec& job, const CodeByHash& codes);
bool DriveEstimate(JobContext& context, v1::Job& job);

// What the spec asks of the search, the list and the sampling, without their deadlines.
SearchPlan SearchPlanOf(const v1::EstimateSpec& spec, double effort);
ListPlan ListPlanOf(const v1::EstimateSpec& spec, double effort);
SamplingPlan SamplingPlanOf(const v1::EstimateSpec& spec);

// Normalise for one code, which need not be stored.
void NormaliseEstimateOf(const Code& code, v1::EstimateSpec& spec);

}  // namespace subfloor
