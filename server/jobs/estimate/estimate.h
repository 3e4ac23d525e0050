#pragma once

#include "server/jobs/estimate/word_lists.h"
#include "server/jobs/kinds.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseEstimate(v1::JobSpec& job, const CodeByHash& codes);
bool DriveEstimate(JobContext& context, v1::Job& job);

// The noise of the checks is that of `simulate`, so either can use the other's frames.
enum EstimateStream : uint32_t { kPlain, kImpulses, kTrials, kProbes };

// Whether oscillating sets are worth the search for this channel and decoder.
bool TrapsInOscillatingSets(const v1::ChannelSpec& channel, const v1::DecoderSpec& decoder);

// What the spec asks of the search and the list, without a deadline.
SearchPlan SearchPlanOf(const v1::EstimateSpec& spec, double effort);
ListPlan ListPlanOf(const v1::EstimateSpec& spec, double effort);

// Sets that failures end in are fed back unless the spec wants no sets from decoding.
inline bool FeedsBack(const v1::EstimateSpec& spec) {
  return !spec.has_impulses() || spec.impulses() > 0;
}

// Normalise for one code, which need not be stored.
void NormaliseEstimateOf(const Code& code, v1::EstimateSpec& spec);

}  // namespace subfloor
