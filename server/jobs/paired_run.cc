#include "server/jobs/paired_run.h"

#include <algorithm>

#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

std::vector<v1::TaskSpec> PairedTasks(const Code& code,
                                      const std::vector<v1::Experiment>& experiments,
                                      double frames) {
  constexpr double kSecondsInTask = 0.2;
  constexpr double kMostTasks = 1024;
  // They fill the lanes a few times.
  constexpr double kLeastFrames = 128;
  const auto in_task = static_cast<uint64_t>(
      std::max({kLeastFrames, frames / kMostTasks,
                kSecondsInTask / SecondsInPairedFrame(code, experiments, 5)}));
  const auto total = static_cast<uint64_t>(std::max(kLeastFrames, frames));
  std::vector<v1::TaskSpec> tasks;
  for (uint64_t first = 0; first < total; first += in_task) {
    v1::PairedTask& task = *tasks.emplace_back().mutable_paired();
    task.mutable_experiments()->Add(experiments.begin(), experiments.end());
    task.set_first_frame(first);
    task.set_frames(std::min(in_task, total - first));
  }
  return tasks;
}

}  // namespace

std::optional<PairedRun::Ratio> PairedRun::RatioOf(size_t index) const {
  const uint64_t first = tallies[0].frame_errors;
  const uint64_t own = tallies[index].frame_errors;
  if (first == 0 || own == 0) return std::nullopt;
  return Ratio{static_cast<double>(own) / static_cast<double>(first),
               PairedRatioInterval(own, first, failed_with_first[index])};
}

double SecondsInPairedFrame(const Code& code, const std::vector<v1::Experiment>& experiments,
                            double iterations) {
  double seconds = 0;
  for (const v1::Experiment& experiment : experiments)
    seconds += CostOf(code, experiment).Seconds(2, iterations);
  return seconds;
}

const PairedRun* RunPaired(JobSteps& steps, const std::string& key,
                           const std::vector<v1::Experiment>& experiments, double frames,
                           double deadline) {
  JobContext& context = steps.context();
  return context.RememberWhenDone(key, [&]() -> std::optional<PairedRun> {
    const std::shared_ptr<const Code> code = context.GetCode(experiments[0].code());
    auto& tasks =
        context.Remember(key + "/tasks", [&] { return PairedTasks(*code, experiments, frames); });
    const JobSteps::Batch batch =
        steps.RunUntil(key, deadline, tasks, "decoding the same noise", /*at_least=*/1);
    if (!batch.ended()) return std::nullopt;
    PairedRun run{std::vector<Tally>(experiments.size()),
                  std::vector<uint64_t>(experiments.size())};
    for (size_t t = 0; t < batch.results.size(); ++t) {
      for (size_t i = 0; const auto& counts : batch.results[t]->paired().counts()) {
        run.tallies[i].Append({.frames = tasks[t].paired().frames(),
                               .frame_errors = counts.failed(),
                               .undetected_errors = counts.undetected(),
                               .bit_errors = counts.bit_errors(),
                               .bit_error_squares = counts.bit_error_squares(),
                               .iterations = counts.iterations()});
        run.failed_with_first[i++] += counts.failed_with_first();
      }
    }
    for (size_t i = 0; i < experiments.size(); ++i) {
      run.seconds += CostOf(*code, experiments[i])
                         .Seconds(2.0 * static_cast<double>(run.tallies[i].frames),
                                  static_cast<double>(run.tallies[i].iterations));
    }
    tasks = {};
    return run;
  });
}

}  // namespace subfloor
