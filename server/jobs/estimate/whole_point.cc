#include "server/jobs/estimate/whole_point.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <utility>

#include "common/wire/experiment.h"
#include "common/wire/messages/duration.h"
#include "common/wire/sampling.h"
#include "server/jobs/estimate/combined_point.h"
#include "server/jobs/estimate/estimated_point.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

class PointEstimation {
 public:
  PointEstimation(JobSteps& steps, const std::string& key, const PointPlan& plan)
      : steps_(steps),
        context_(steps.context()),
        key_(key),
        plan_(plan),
        code_(context_.GetCode(plan.plain.code())),
        cost_(CostOf(*code_, DecoderOf(plan.plain.decoder()),
                     plan.plain.channel().recording().passes())) {}

  std::optional<v1::Point> Run() {
    const Slot slot = SlotOf("");
    const PointBudget budget = BudgetIn(slot);
    if (plan_.method == v1::EstimateSpec::SIMULATION) {
      const double most = MostSeconds() / cost_.Seconds(0.5, 3);
      std::optional<v1::Point> point = Simulate(
          plan_.plain, budget.errors,
          plan_.trials.value_or(static_cast<uint64_t>(std::min(most, 1e18))), slot.seconds);
      if (IsFinal(point)) *point->mutable_check() = v1::Point(*point);
      return point;
    }

    // The check has its frames long before this much of the time, unless the workers are slow.
    constexpr double kMostForCheck = 0.2;
    const bool given = plan_.check.has_errors() || plan_.check.has_frames();
    const std::optional<v1::Point> check =
        Simulate(plan_.plain, given ? plan_.check.errors() : budget.errors,
                 given ? plan_.check.frames() : budget.check_frames,
                 slot.seconds ? std::optional(*slot.seconds * kMostForCheck) : std::nullopt);
    if (!IsFinal(check)) return std::nullopt;

    std::optional<v1::Point> point = check;
    if (plan_.method != v1::EstimateSpec::AUTO || !budget.PlainIsCheapest(check->frame_errors())) {
      if (steps_.GivesUp(key_, [&] { return (point = Sample()).has_value(); }))
        (point = check)->set_ending(v1::Point::TIME);
    } else if (check->frame_errors() < budget.errors) {
      // On other noise, so that a check that failed often by chance does not raise the figure.
      constexpr uint64_t kMostChecks = 60;
      point = Simulate(plan_.biased, budget.errors, kMostChecks * check->frames(),
                       SlotOf("/plain").seconds);
    }
    if (!IsFinal(point)) return point;
    AttachCheck(*check, *point);
    return point;
  }

 private:
  struct Slot {
    double deadline = 1;
    std::optional<double> seconds;
  };

  struct Sampling {
    Estimator estimator;
    double seconds = 0;
  };

  // The time for a step, counted from when it begins.
  Slot SlotOf(const std::string& step) {
    if (!steps_.limit()) return {};
    const double start = steps_.FractionAtStart(key_ + step);
    const double length = std::max(plan_.least_time, plan_.deadline - start) / plan_.points_left;
    return {start + length, length * *steps_.limit()};
  }

  // Of one thread: a few minutes, unless something else ends the point.
  double MostSeconds() const {
    if (steps_.limit() || plan_.trials) return HUGE_VAL;
    return plan_.seconds ? 2 * *plan_.seconds : 240 * steps_.effort();
  }

  // A curve has a dozen points, and a few hard ones would take most of an hour to be precise.
  double EnoughSeconds() const {
    constexpr double kAtUsualPrecision = 25;
    if (!plan_.of_curve || steps_.limit() || plan_.trials) return HUGE_VAL;
    return kAtUsualPrecision * std::pow(0.2 / plan_.precision, 2);
  }

  PointBudget BudgetIn(const Slot& slot) const {
    return BudgetOf(cost_, plan_.precision, slot.seconds ? slot.seconds : plan_.seconds);
  }

  // A limit of 0 is none.
  std::optional<v1::Point> Simulate(const v1::Experiment& experiment, uint64_t errors,
                                    uint64_t frames, std::optional<double> seconds) {
    v1::StopRule stop;
    if (errors > 0) stop.set_errors(errors);
    if (frames > 0) stop.set_frames(frames);
    if (seconds) *stop.mutable_time() = DurationOf(*seconds);
    const PointState& state = context_.Simulate(experiment, stop);
    v1::Progress& progress = steps_.Announce("plain simulation");
    progress = ProgressOf(state, progress.stage());
    if (state.tally.frames == 0) return std::nullopt;
    v1::Point point = Summarise(state, *code_, plan_.channel, experiment);
    point.set_effective_samples(static_cast<double>(point.frame_errors()));
    return point;
  }

  // Nothing while it waits.
  std::optional<Proposal> PlantedFamilies() {
    // In a shorter code the search lists the sets that matter, and a frame's weak bits hold too
    // many subgraphs to count.
    constexpr int kShortestToPlantIn = 500;
    Proposal families;
    if (plan_.method == v1::EstimateSpec::LADDER || plan_.plain.channel().has_recording())
      return families;
    families.scattered = ScatteredMeans(code_->sent() * code_->field().bits());
    if (code_->q() > 2 ||
        (code_->n() < kShortestToPlantIn && plan_.method == v1::EstimateSpec::AUTO))
      return families;
    v1::TaskSpec task;
    task.mutable_subgraphs()->set_code(plan_.plain.code());
    task.mutable_subgraphs()->set_seed(plan_.plain.seed());
    const std::vector<const v1::TaskResult*> results = steps_.RunAll({task}, "growing subgraphs");
    if (results.empty()) return std::nullopt;
    families.planted = PlantedOf(results[0]->subgraphs().classes());
    return families;
  }

  std::optional<v1::Point> Sample() {
    const WordLists none;
    const WordLists* lists = plan_.method == v1::EstimateSpec::AUTO ? plan_.lists() : &none;
    if (lists == nullptr) return std::nullopt;
    std::optional<Proposal> families = PlantedFamilies();
    if (!families) return std::nullopt;
    families->complete_to_a = lists->source.levels_size();
    const Slot slot = SlotOf("/sampling");
    Sampling& sampling = context_.Remember(key_, [&] {
      return Sampling{Estimator({.precision = plan_.precision,
                                 .listed = lists->classes,
                                 .multiples = code_->q() - 1,
                                 .families = *families,
                                 .ladder = plan_.method != v1::EstimateSpec::PLANTING,
                                 .cost = cost_,
                                 .seconds = BudgetIn(slot).seconds,
                                 .enough_seconds = EnoughSeconds(),
                                 .most_seconds = MostSeconds(),
                                 .most_trials = plan_.trials.value_or(UINT64_MAX),
                                 .timed = steps_.limit() && !plan_.trials})};
    });
    const Estimator& estimator = sampling.estimator;
    while (estimator.end() == SamplingEnd::kNotYet && RunRound(*lists, slot.deadline, sampling)) {
    }
    const bool ended = estimator.end() != SamplingEnd::kNotYet;
    if (!ended && estimator.rounds() == 0) return std::nullopt;

    // Only the latest summary is kept, since it holds the inputs of failures.
    auto& [rounds, summary] =
        context_.Remember(key_ + "/summary", [] { return std::pair(-1, CombinedPoint{}); });
    if (std::exchange(rounds, estimator.rounds()) != estimator.rounds())
      summary = SummariseCombined(estimator, sampling.seconds, *code_, plan_.channel, plan_.biased);
    v1::Point point = summary.point;
    const uint32_t first = context_.ListFailures(plan_.biased, summary.failures);
    for (v1::ProfileRow& row : *point.mutable_profile()) {
      if (row.has_first_failure()) row.set_first_failure(first + row.first_failure());
    }
    if (!ended && point.fer() > 0) {
      v1::Progress& progress = steps_.Announce(absl::StrFormat(
          "FER %.1e (%.1e to %.1e)", point.fer(), point.fer_low(), point.fer_high()));
      progress.set_frames(point.frames());
      progress.set_frame_errors(point.frame_errors());
      progress.set_frames_per_second(point.frames_per_second() * context_.threads());
      if (steps_.limit()) progress.set_seconds_left(steps_.SecondsUntil(slot.deadline));
    }
    return point;
  }

  std::vector<v1::TaskSpec> TasksOf(const Estimator& estimator, const WordLists& lists) const {
    v1::Proposal proposal = ProposalMessage(estimator.proposal());
    proposal.mutable_lists()->Add(lists.blobs.begin(), lists.blobs.end());
    std::vector<v1::TaskSpec> tasks;
    for (const LadderRequest& request : estimator.round().runs) {
      v1::LadderTask& task = *tasks.emplace_back().mutable_ladder();
      *task.mutable_experiment() = plan_.biased;
      *task.mutable_proposal() = proposal;
      task.set_run(request.run);
      task.set_population(request.population);
      task.set_floor(request.floor);
      task.set_keep_inputs(request.keep_inputs);
    }
    for (const TrialsRequest& request : estimator.round().trials) {
      v1::TrialsTask& task = *tasks.emplace_back().mutable_trials();
      *task.mutable_experiment() = plan_.biased;
      *task.mutable_proposal() = proposal;
      task.set_first_trial(request.first_trial);
      task.set_trials(request.trials);
      task.set_keep_inputs(request.keep_inputs);
    }
    return tasks;
  }

  // Returns false while it waits.
  bool RunRound(const WordLists& lists, double deadline, Sampling& sampling) {
    Estimator& estimator = sampling.estimator;
    const std::vector<v1::TaskSpec> tasks = TasksOf(estimator, lists);
    // The first round always runs to its end, so that there is something to report.
    const JobSteps::Batch batch =
        steps_.RunUntil(absl::StrFormat("%s/round/%d", key_, estimator.rounds()), deadline, tasks,
                        "sampling", estimator.rounds() == 0 ? tasks.size() : 0);
    if (!batch.ended()) return false;
    std::vector<LadderResult> runs;
    std::vector<TrialsResult> trials;
    double seconds = 0;
    for (const v1::TaskResult* result : batch.results) {
      if (result->has_ladder()) runs.push_back(LadderOf(result->ladder()));
      if (result->has_trials()) trials.push_back(TrialsOf(result->trials()));
      seconds += result->seconds();
    }
    const bool replaces = estimator.holds_pilot() && !trials.empty();
    if (replaces || !estimator.holds_pilot())
      sampling.seconds = seconds + (replaces ? 0 : sampling.seconds);
    estimator.Accept(std::move(runs), std::move(trials), batch.out_of_time);
    return true;
  }

  JobSteps& steps_;
  JobContext& context_;
  const std::string& key_;
  const PointPlan& plan_;
  std::shared_ptr<const Code> code_;
  DecodingCost cost_;
};

}  // namespace

bool Probe(JobSteps& steps, const std::string& key, double deadline,
           const v1::Experiment& experiment, CurvePoints& curve) {
  // Enough to tell 0.1 from 0.3 and 0.03.
  v1::StopRule stop;
  stop.set_errors(30);
  stop.set_frames(256);
  const PointState* state = nullptr;
  const auto probe = [&] { return (state = &steps.context().Probe(experiment, stop))->done(); };
  if (steps.GivesUp(key, deadline, probe)) {
    curve.EndProbing();
    return true;
  }
  steps.Announce("plain simulation");
  if (!state->done()) return false;
  const Tally& tally = state->tally;
  curve.Accept(static_cast<double>(tally.frame_errors) / static_cast<double>(tally.frames));
  return true;
}

std::optional<v1::Point> EstimatePoint(JobSteps& steps, const std::string& key,
                                       const PointPlan& plan) {
  return PointEstimation(steps, key, plan).Run();
}

}  // namespace subfloor
