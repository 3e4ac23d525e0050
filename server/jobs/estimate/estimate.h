#pragma once

#include "server/jobs/estimate/sampling.h"
#include "server/jobs/kinds.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseEstimate(v1::JobSpec& job, const CodeByHash& codes);
bool DriveEstimate(JobContext& context, v1::Job& job);

// The driver for the method LIST.
bool DriveEstimateByList(JobContext& context, v1::Job& job);

// The noise of the checks is that of `simulate`, so either can use the other's frames.
enum EstimateStream : uint32_t { kPlain, kImpulses, kTrials, kProbes };

// Whether oscillating sets are worth the search for this channel and decoder.
bool TrapsInOscillatingSets(const v1::ChannelSpec& channel, const v1::DecoderSpec& decoder);

// What the spec asks of the search, the list and the sampling, without their deadlines.
SearchPlan SearchPlanOf(const v1::EstimateSpec& spec, double effort);
ListPlan ListPlanOf(const v1::EstimateSpec& spec, double effort);
SamplingPlan SamplingPlanOf(const v1::EstimateSpec& spec);

// Normalise for one code, which need not be stored.
void NormaliseEstimateOf(const Code& code, v1::EstimateSpec& spec);

}  // namespace subfloor
