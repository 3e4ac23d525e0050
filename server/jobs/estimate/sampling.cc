#include "server/jobs/estimate/sampling.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>

#include "common/wire/tally.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {
namespace {

ListController::Plan ControllerPlan(const JobSteps& steps, const v1::Experiment& experiment,
                                    const SamplingPlan& plan) {
  // Tasks of about a second each, so a few minutes of one thread.
  constexpr double kUsualTasks = 200;
  // A limit on the trials still leaves room for a few rounds.
  constexpr uint64_t kLeastTasks = 16;
  const uint64_t usual = TrialsInTask(*steps.context().GetCode(experiment.code()), experiment);
  const uint64_t most = plan.trials.value_or(
      steps.limit() ? UINT64_MAX : static_cast<uint64_t>(kUsualTasks * steps.effort()) * usual);
  // Tasks shrink with a limit below a minute.
  const auto scaled =
      static_cast<uint64_t>(static_cast<double>(usual) * std::min(1.0, 5 * steps.effort()));
  return {plan.precision, most,
          std::clamp<uint64_t>(most / kLeastTasks, 1, std::max<uint64_t>(scaled, 100))};
}

std::vector<v1::TaskSpec> SampleTasks(const ListController& controller,
                                      const v1::Experiment& experiment, const WordLists& lists) {
  std::vector<v1::TaskSpec> tasks;
  for (const auto& [first_trial, trials] : controller.Requests()) {
    v1::SampleTask& task = *tasks.emplace_back().mutable_sample();
    *task.mutable_experiment() = experiment;
    task.mutable_lists()->Add(lists.blobs.begin(), lists.blobs.end());
    task.mutable_shares()->Add(controller.allocation().begin(), controller.allocation().end());
    task.set_first_trial(first_trial);
    task.set_trials(trials);
  }
  return tasks;
}

void AnnounceSampling(JobSteps& steps, const ListController::Result& pooled, uint64_t trials_left,
                      const SamplingPlan& plan) {
  const Weights& failures = pooled.tally.failures;
  if (failures.squares <= 0) return;
  const auto trials = static_cast<double>(pooled.tally.trials);
  v1::Progress& progress = steps.Announce(absl::StrFormat(
      "FER %.1e +-%.0f%%", failures.sum / trials, 196 / std::sqrt(failures.EffectiveCount())));
  const double speed = trials / std::max(pooled.seconds, 1e-9) * steps.context().threads();
  const double wanted = std::pow(2.1 / plan.precision, 2) / failures.EffectiveCount() * trials;
  const double left = std::min(wanted - trials, static_cast<double>(trials_left)) / speed;
  progress.set_frames(pooled.tally.trials);
  progress.set_frame_errors(failures.count);
  progress.set_frames_per_second(speed);
  progress.set_seconds_left(std::clamp(left, 0.0, steps.SecondsUntil(plan.deadline)));
}

}  // namespace

Sampled SampleFloor(JobSteps& steps, const std::string& key, const v1::Experiment& experiment,
                    const WordLists& lists, const SamplingPlan& plan) {
  ListController& controller = steps.context().Remember(
      key, [&] { return ListController(lists.classes, ControllerPlan(steps, experiment, plan)); });
  while (controller.end() == SamplingEnd::kNotYet) {
    const std::vector<v1::TaskSpec> tasks = SampleTasks(controller, experiment, lists);
    // The first round always runs to its end, so that there is something to report.
    const JobSteps::Batch batch =
        steps.RunUntil(absl::StrFormat("%s/round/%d", key, controller.rounds()), plan.deadline,
                       tasks, "sampling", controller.rounds() == 0 ? tasks.size() : 0);
    std::vector<ListController::Result> results;
    for (const v1::TaskResult* result : batch.results)
      results.push_back({TallyOf(result->sample()), result->seconds()});
    if (!batch.ended()) {
      ListController::Result pooled = controller.Pooled(results);
      AnnounceSampling(steps, pooled, controller.trials_left(), plan);
      return {std::move(pooled.tally), pooled.seconds};
    }
    controller.Accept(results, batch.out_of_time);
  }
  ListController::Result pooled = controller.Pooled();
  return {std::move(pooled.tally), pooled.seconds, controller.end()};
}

}  // namespace subfloor
