#include <absl/strings/str_format.h>

#include "common/wire/channels/sweep.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/estimated_point.h"
#include "server/jobs/measurement.h"

namespace subfloor {

bool DriveEstimateByList(JobContext& context, v1::Job& job) {
  // Fractions of the job's time.
  constexpr double kSearched = 0.25;
  constexpr double kChecks = 0.05;

  const v1::EstimateSpec& spec = job.spec().estimate();
  const std::string& code = job.spec().code().hash();
  v1::EstimateResult& result = *job.mutable_estimate();
  result.set_job_id(job.id());
  JobSteps steps(context, job, spec.has_time() ? &spec.time() : nullptr);
  const int points = CountPoints(spec.channel());
  const auto experiment = [&](int point, EstimateStream stream) {
    return MakeExperiment(code, *ResolvePoint(context, spec.channel(), point, code), spec.decoder(),
                          job.spec().seed(), stream);
  };
  steps.Announce(kPreparingChannel);
  int ready = 0;
  for (int i = 0; i < points; ++i) ready += ResolvePoint(context, spec.channel(), i, code) ? 1 : 0;
  if (ready < points) return false;

  SearchPlan search = SearchPlanOf(spec, steps.effort());
  search.deadline = kSearched;
  const v1::SetSource* searched = SearchGraph(steps, "search", job.spec().code().hash(), search);
  if (searched == nullptr) return false;
  const ListPlan listing = ListPlanOf(spec, steps.effort());
  const WordLists* lists =
      ListWords(steps, "words", experiment(points / 2, kImpulses), *searched, listing);
  if (lists == nullptr) return false;
  *result.mutable_coverage() = lists->coverage;

  for (int i = 0; i < points; ++i) {
    const v1::Experiment trials = experiment(i, kTrials);
    steps.set_heading(
        absl::StrFormat("point %d of %d (%s)", i + 1, points, PointName(trials.channel())));
    SamplingPlan plan = SamplingPlanOf(spec);
    plan.deadline = kSearched + (1 - kSearched) * (i + 1) / points - kChecks / points;
    const Sampled sampled =
        SampleFloor(steps, absl::StrFormat("point/%d", i), trials, *lists, plan);
    if (sampled.tally.trials == 0 && !sampled.done()) return false;
    v1::Point& point = *result.add_points() =
        SummariseEstimate(sampled, *context.GetCode(code), spec.channel(), trials);
    if (!sampled.done() || !CheckBySimulation(steps, experiment(i, kPlain), {}, kChecks / points,
                                              spec.channel(), point)) {
      return false;
    }
    if (spec.has_target_fer() && MeetsTarget(point, spec.target_fer())) break;
  }
  return true;
}

}  // namespace subfloor
