#include "common/wire/channel.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {

void NormaliseEstimateOf(const Code& code, v1::EstimateSpec& spec) {
  NormaliseDecoding(spec, code);
  CheckSizes(spec);
  CheckTimeAndImpulses(spec);
  NormalisePrecision(spec);
  CheckTarget(spec);
  if (spec.has_trials() && spec.trials() == 0) Refuse("trials: must be at least 1");
  if (!spec.has_oscillating()) spec.set_oscillating(IsFlash(spec.channel()));
}

void NormaliseEstimate(v1::JobSpec& job, const CodeByHash& codes) {
  NormaliseEstimateOf(*codes(job.code().hash()), *job.mutable_estimate());
}

SearchPlan SearchPlanOf(const v1::EstimateSpec& spec, double effort) {
  SearchPlan plan{.oscillating = spec.oscillating(), .effort = effort};
  if (spec.has_max_a()) plan.max_a = spec.max_a();
  if (spec.has_max_b()) plan.max_b = spec.max_b();
  return plan;
}

ListPlan ListPlanOf(const v1::EstimateSpec& spec, double effort) {
  ListPlan plan{
      .oscillating = spec.oscillating(), .range_given = spec.has_max_a(), .effort = effort};
  if (spec.has_impulses()) plan.impulses = spec.impulses();
  return plan;
}

SamplingPlan SamplingPlanOf(const v1::EstimateSpec& spec) {
  SamplingPlan plan{.precision = spec.precision()};
  if (spec.has_trials()) plan.trials = spec.trials();
  return plan;
}

}  // namespace subfloor
