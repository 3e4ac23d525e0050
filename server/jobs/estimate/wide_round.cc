#include "server/jobs/estimate/wide_round.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_format.h"
#include "common/wire/sampling.h"

namespace subfloor {

void WideRound::Add(const Estimator& estimator, const v1::Experiment& experiment,
                    const v1::Proposal& lists) {
  v1::Proposal proposal = ProposalMessage(estimator.allocation().proposal());
  proposal.MergeFrom(lists);
  Series runs;
  for (const LadderRequest& request : estimator.round().runs) {
    v1::LadderTask& task = *runs.tasks.emplace_back().mutable_ladder() = TaskOf(request);
    *task.mutable_experiment() = experiment;
    *task.mutable_proposal() = proposal;
  }
  Series trials;
  for (const TrialsRequest& request : estimator.round().trials) {
    v1::TrialsTask& task = *trials.tasks.emplace_back().mutable_trials() = TaskOf(request);
    *task.mutable_experiment() = experiment;
    *task.mutable_proposal() = proposal;
  }
  for (Series* series : {&runs, &trials}) {
    series->results.resize(series->tasks.size());
    series->must_finish = estimator.rounds() == 0;
    series_.push_back(std::move(*series));
  }
}

// In such an order that a deadline finds every series equally far. Runs take longer, and so lead.
void WideRound::Ask(JobSteps& steps) {
  std::vector<std::tuple<double, size_t, size_t>> order;
  for (size_t s = 0; s < series_.size(); ++s) {
    const auto size = static_cast<double>(series_[s].tasks.size());
    for (size_t i = 0; i < series_[s].tasks.size(); ++i)
      order.emplace_back(static_cast<double>(i) / (s % 2 == 0 ? 2 * size : size), s, i);
  }
  std::ranges::sort(order);
  double done = 0;
  double seconds = 0;
  for (const auto& [turn, s, i] : order) {
    const v1::TaskResult*& result = series_[s].results[i];
    if (result == nullptr) result = steps.context().Run(series_[s].tasks[i]);
    if (result == nullptr) continue;
    ++done;
    seconds += result->seconds();
  }
  v1::Progress& progress =
      steps.Announce(absl::StrFormat("sampling, %.0f of %d tasks", done, order.size()));
  const double left = static_cast<double>(order.size()) - done;
  if (done > 0)
    progress.set_seconds_left(seconds / done * std::ceil(left / steps.context().threads()));
}

bool WideRound::Run(JobSteps& steps, const std::string& key, double deadline) {
  Ask(steps);
  bool ended = true;
  for (size_t s = 0; s < series_.size(); ++s) {
    Series& series = series_[s];
    if (series.tasks.empty()) continue;
    const size_t done = std::ranges::find(series.results, nullptr) - series.results.begin();
    const bool finished = done == series.tasks.size();
    const std::optional<uint64_t> cut = steps.Cutoff(absl::StrFormat("%s/%d", key, s), deadline,
                                                     done, finished || series.must_finish);
    // A stored cutoff may count tasks that a changed driver has yet to run. It waits for those.
    series.counted = std::min<uint64_t>(cut.value_or(UINT64_MAX), series.tasks.size());
    ended = ended && series.counted <= done;
  }
  return ended;
}

WideRound::Outcome WideRound::OutcomeOf(size_t index) const {
  Outcome outcome;
  for (const Series& series : std::span(series_).subspan(2 * index, 2)) {
    outcome.out_of_time = outcome.out_of_time || series.counted < series.tasks.size();
    for (const v1::TaskResult* result : std::span(series.results).first(series.counted)) {
      if (result->has_ladder()) outcome.runs.push_back(LadderOf(result->ladder()));
      if (result->has_trials()) outcome.trials.push_back(TrialsOf(result->trials()));
      outcome.seconds += result->seconds();
    }
  }
  return outcome;
}

}  // namespace subfloor
