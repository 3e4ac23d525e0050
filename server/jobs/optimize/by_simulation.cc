// The WCM loop on plain simulation: simulate, remove the sets that failed, and go round again.
#include <set>

#include "absl/strings/str_format.h"

#include "common/wire/messages/duration.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/gain/conclusion.h"
#include "server/jobs/gain/gain_measurement.h"
#include "server/jobs/gain/other_places.h"
#include "server/jobs/measurement.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// The sets to remove, in the order they were found.
class TargetList {
 public:
  // Returns how many were new.
  int Add(const Tally& tally, bool oscillating, v1::RemoveSetsTask& task) {
    int added = 0;
    for (const FailedFrame& example : tally.examples) {
      const SetKind kind = example.trap.set_class.kind;
      if (kind > (oscillating ? SetKind::kOst : SetKind::kGast)) continue;
      std::vector<int> variables;
      for (const WrongSymbol& wrong : example.trap.word) variables.push_back(wrong.variable);
      if (variables.empty() || !seen_.emplace(variables, kind == SetKind::kOst).second) continue;
      v1::RemoveSetsTask::Target& target = *task.add_targets();
      target.mutable_variables()->Add(variables.begin(), variables.end());
      target.set_oscillating(kind == SetKind::kOst);
      ++added;
    }
    return added;
  }

 private:
  std::set<std::pair<std::vector<int>, bool>> seen_;
};

}  // namespace

bool DriveOptimizeBySimulation(JobContext& context, v1::Job& job) {
  const v1::OptimizeSpec& spec = job.spec().optimize();
  const std::string& original = job.spec().code().hash();
  v1::OptimizeResult& result = *job.mutable_optimize();
  result.set_job_id(job.id());
  v1::StopRule stop = spec.stop();
  if (stop.has_time())
    *stop.mutable_time() = DurationOf(SecondsOf(stop.time()) / (spec.rounds() + 1));

  std::string code = original;
  v1::Point measured;
  TargetList targets;
  v1::TaskSpec task;
  int removed = 0;
  int not_removed = 0;
  for (int round = 0;; ++round) {
    const std::string stage = round == spec.rounds()
                                  ? "measuring the new code"
                                  : absl::StrFormat("round %d of %d", round + 1, spec.rounds());
    job.mutable_progress()->set_stage(stage);
    const std::optional<v1::ChannelPoint> channel = ResolvePoint(context, spec.channel(), 0, code);
    if (!channel) return false;
    const v1::Experiment experiment =
        MakeExperiment(code, *channel, spec.decoder(), job.spec().seed(), round);
    const PointState& state = context.Simulate(experiment, stop);
    measured = Summarise(state, *context.GetCode(code), spec.channel(), experiment);
    if (round == 0) *result.mutable_before() = measured;
    if (!state.done()) {
      *job.mutable_progress() = ProgressOf(state, stage);
      return false;
    }
    if (round == spec.rounds()) break;

    v1::RemoveSetsTask& removal = *task.mutable_remove_sets();
    const int found = targets.Add(state.tally, spec.oscillating(), removal);
    if (found == 0 && round == 0) {
      result.set_unchanged(state.tally.frame_errors == 0 ? v1::OptimizeResult::NO_FAILURES
                                                         : v1::OptimizeResult::NO_SETS);
    }
    if (found == 0 && round > 0)
      result.mutable_rounds()->rbegin()->set_last(v1::Round::LITTLE_TO_GAIN);
    if (found == 0) break;
    removal.set_code(code);
    removal.set_variant(spec.variant());
    removal.set_seed(job.spec().seed() + round);
    const v1::TaskResult* relabelled = context.Run(task);
    job.mutable_progress()->set_stage(stage + ": removing sets");
    if (relabelled == nullptr) return false;
    v1::Round& report = *result.add_rounds();
    *report.mutable_measured() = measured;
    report.set_sets_found(found);
    report.set_sets_removed(relabelled->remove_sets().removed());
    report.set_sets_not_removed(relabelled->remove_sets().not_removed());
    report.set_edges_changed(relabelled->remove_sets().edges_changed());
    report.set_searches(1);
    AddUp(report);
    if (round + 1 == spec.rounds()) report.set_last(v1::Round::ROUNDS);
    removed += report.sets_removed();
    not_removed = report.sets_not_removed();
    code = relabelled->remove_sets().code();
  }

  result.set_sets_removed(removed);
  result.set_sets_not_removed(not_removed);
  const Verdict verdict = VerdictOf(result.before(), measured);
  if (code != original && verdict == Verdict::kUndecided)
    *result.mutable_to_settle() = ToSettle(result.before(), measured, kUsualPrecision, {});
  if (code != original && verdict != Verdict::kWorse) {
    // The waterfall takes few frames, and so none of the time limit.
    constexpr double kPart = 0.1;
    JobSteps steps(context, job, nullptr);
    OtherPlaces places(steps, spec.channel(), spec.decoder(), result.before());
    if (!places.CompareCurves({original}, {code}, 1, kPart, 1)) return false;
    places.curves().CopyTo(result);
    result.set_waterfall_is_worse(places.curves().waterfall_is_worse);
  }
  Conclude(context, original, code, measured, result);
  return true;
}

}  // namespace subfloor
