#include "worker/tasks/tune_tasks.h"

#include "common/estimate/combination.h"
#include "common/input_error.h"
#include "common/stop_scope.h"
#include "common/wire/sampling.h"
#include "common/wire/tuning.h"
#include "worker/estimate/ladder.h"
#include "worker/estimate/trials.h"
#include "worker/simulate/paired.h"
#include "worker/tasks/kept_lists.h"
#include "worker/tasks/tasks.h"
#include "worker/tune/descent.h"

namespace subfloor {
namespace {

// Each with its noise, and with its part of the rate for its weight.
std::vector<WeightedFailure> Harvest(const v1::TuneTask& task, const Code& code,
                                     const TaskContext& context) {
  const v1::TrialsTask& of_trials = task.trials();
  const Experiment experiment = ExperimentOf(of_trials.experiment(), code);
  const Mixture listed =
      MixtureOf(of_trials.proposal(), of_trials.experiment(), code, context.blobs);
  const Proposal proposal = ProposalOf(of_trials.proposal());
  std::vector<TrialsResult> trials;
  if (of_trials.trials() > 0) {
    TrialsRequest request = RequestOf(of_trials);
    request.keep_noise = true;
    auto result = RunTrials(code, experiment, listed, proposal, request, context.stop);
    if (!result) throw Stopped();
    trials.push_back(std::move(*result));
  }
  std::vector<LadderRun> runs;
  for (const v1::LadderTask& run : task.runs()) {
    LadderRequest request = RequestOf(run);
    request.keep_noise = true;
    auto result = RunLadder(code, experiment, listed, proposal, request, context.stop);
    if (!result) throw Stopped();
    runs.push_back({request.population, std::move(*result)});
  }
  std::vector<WeightedFailure> failures;
  Combination(trials, runs, task.threshold())
      .VisitFailures([&](const WeightedFailure& failure, double part) {
        if (part > 0) failures.emplace_back(failure).weight = part;
      });
  return failures;
}

}  // namespace

v1::TaskResult RunPaired(const v1::PairedTask& task, const TaskContext& context) {
  if (task.experiments().empty()) Refuse("a paired task needs an experiment");
  const Code code = context.GetCode(task.experiments(0).code());
  std::vector<Experiment> experiments;
  for (const v1::Experiment& experiment : task.experiments())
    experiments.push_back(ExperimentOf(experiment, code));
  v1::TaskResult result;
  for (const auto& [tally, with_first] :
       SimulatePaired(code, experiments, task.first_frame(), task.frames(), context.stop)) {
    v1::PairedResult::Counts& counts = *result.mutable_paired()->add_counts();
    counts.set_failed(tally.frame_errors);
    counts.set_failed_with_first(with_first);
    counts.set_iterations(tally.iterations);
    counts.set_bit_errors(tally.bit_errors);
    counts.set_bit_error_squares(tally.bit_error_squares);
    counts.set_undetected(tally.undetected_errors);
  }
  return result;
}

v1::TaskResult RunTune(const v1::TuneTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.given().code());
  DescentPlan plan{
      .floor = ExperimentOf(task.given(), code), .seconds = task.seconds(), .seed = task.seed()};
  if (task.has_waterfall())
    plan.waterfall = {ExperimentOf(task.waterfall(), code), task.waterfall_fer(), task.allowed()};
  const Descended descended =
      Descend(code, SettingsSpaceOf(task.given(), code), TuningStateOf(task.state()),
              Harvest(task, code, context), plan, context.stop);
  v1::TaskResult result;
  *result.mutable_tune()->mutable_state() = TuningStateMessage(descended.state);
  result.mutable_tune()->set_steps(descended.steps);
  result.mutable_tune()->set_seconds(descended.seconds);
  return result;
}

}  // namespace subfloor
