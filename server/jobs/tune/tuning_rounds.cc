#include "server/jobs/tune/tuning_rounds.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/wire/experiment.h"
#include "common/wire/sampling.h"
#include "common/wire/tuning.h"
#include "common/wire/warnings.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

constexpr uint32_t kRoundsStream = 10'000;
// The parts of the rounds for their estimates and for the waterfall. The rest is for the searches.
constexpr double kForEstimates = 0.22;
constexpr double kForWaterfall = 0.05;
// The part of a search for its harvest.
constexpr double kForHarvest = 0.2;
constexpr double kPrecisionOfRound = 0.3;

TuningState MeanOf(const TuningState& start, std::span<const v1::TaskResult* const> results) {
  const auto count = static_cast<double>(std::ranges::count_if(
      results, [](const v1::TaskResult* result) { return result->tune().steps() > 0; }));
  TuningState mean = start;
  for (const v1::TaskResult* result : results) {
    if (result->tune().steps() == 0) continue;
    const TuningState own = TuningStateOf(result->tune().state());
    for (size_t i = 0; i < mean.mean.size(); ++i) {
      mean.mean[i] += (own.mean[i] - start.mean[i]) / count;
      mean.spread[i] += (own.spread[i] - start.spread[i]) / count;
    }
    mean.price += (own.price - start.price) / count;
  }
  return mean;
}

}  // namespace

TuningRounds::TuningRounds(JobSteps& steps, Spending& spending, HeldOut& held_out, double end)
    : steps_(steps),
      spec_(steps.spec().tune()),
      spending_(spending),
      held_out_(held_out),
      end_(end),
      code_(steps.context().GetCode(steps.spec().code().hash())),
      stages_(StagesOf(std::vector(spec_.free().begin(), spec_.free().end()),
                       DecoderOf(spec_.decoder()))),
      measuring_(steps, "rounds", "the given decoder", spec_.decoder(), kRoundsStream,
                 {{steps.spec().code().hash(), &held_out}}) {
  for (const Stage& stage : stages_) rounds_ += stage.rounds;
}

// All the rounds have one list, and each starts from the allocation and the sets of the last.
std::optional<v1::Point> TuningRounds::Measure(const std::optional<v1::DecoderFile>& tuned) {
  Subject subject = measuring_.subjects()[0];
  subject.decoder = tuned;
  const std::optional<int> number = measuring_.Add(subject, 0, kPrecisionOfRound, false);
  if (!number) return std::nullopt;
  // Under a time limit, the searches have to fit into what the group leaves.
  const double points = rounds_ + 1 - *number;
  PointGroup& group = measuring_.group();
  if (!group.Finish((steps_.work() ? points : points / kForEstimates) - 1)) return std::nullopt;
  spending_.Add(group.SecondsAt(*number));
  v1::Point point = *group.PointAt(*number);
  // Its failures are not among the job's.
  point.clear_check();
  point.clear_profile();
  return point;
}

std::optional<v1::Point> TuningRounds::MeasureGiven() {
  if (!measuring_.List(spec_.channel())) return std::nullopt;
  spending_.Add(held_out_.seconds());
  measuring_.Begin({.channel = spec_.channel(),
                    .always_samples = true,
                    .work = WorkOfPart(steps_, kForEstimates * end_),
                    .deadline = end_});
  std::optional<v1::Point> point = Measure(std::nullopt);
  if (!point) return std::nullopt;
  space_ = &steps_.context().Remember(
      "space", [&] { return SettingsSpaceOf(measuring_.ExperimentAt(0), *code_); });
  return given_ = *point;
}

// Under a time limit alone, every thread searches. Otherwise the result may not depend on the
// cluster, and the work is cut into searches that are long enough to get somewhere.
std::vector<v1::TaskSpec> TuningRounds::Tasks(const std::string& key, const TuningState& state,
                                              const WaterfallGuard& guard, double part) {
  constexpr double kFramesInSearch = 2e5;
  const v1::Experiment& experiment = measuring_.ExperimentAt(from_);
  const DecodingCost cost = CostOf(*code_, experiment);
  double count = 0;
  double seconds = part * steps_.planned_seconds();
  if (steps_.work()) {
    const double enough = kFramesInSearch * cost.Seconds(2, 0.7 * cost.most_iterations);
    count = 2 * std::clamp(std::floor(seconds / enough), 1.0, 16.0);
    seconds *= 2 / count;
  } else {
    count = std::clamp(steps_.AtStart(key + "/threads", steps_.context().threads()), 1.0, 256.0);
    seconds *= speed_;
  }
  seconds = RoundedToBits(seconds, 8);

  const Estimator& estimator = *measuring_.group().EstimatorAt(from_);
  v1::Proposal proposal = ProposalMessage(estimator.allocation().proposal());
  proposal.MergeFrom(measuring_.group().ListsAt(from_));
  std::vector<v1::TaskSpec> tasks(static_cast<size_t>(count));
  for (uint32_t number = 0; number < tasks.size(); ++number) {
    v1::TuneTask& task = *tasks[number].mutable_tune();
    *task.mutable_given() = measuring_.ExperimentAt(0);
    *task.mutable_state() = TuningStateMessage(state);
    const Estimator::Harvest harvest = estimator.PlanHarvest(kForHarvest * seconds, number);
    *task.mutable_trials() = TaskOf(harvest.trials);
    *task.mutable_trials()->mutable_experiment() = experiment;
    *task.mutable_trials()->mutable_proposal() = proposal;
    for (const LadderRequest& run : harvest.runs) *task.add_runs() = TaskOf(run);
    task.set_threshold(harvest.threshold);
    guard.Instruct(task);
    task.set_seconds((1 - kForHarvest) * seconds);
    task.set_seed(MixBits(steps_.spec().seed() + MixBits(tried_.size())) + number);
  }
  return tasks;
}

const TuningRounds::Searched* TuningRounds::Search(const std::string& key, const TuningState& state,
                                                   const WaterfallGuard& guard, double part) {
  JobContext& context = steps_.context();
  return context.RememberWhenDone(key, [&]() -> std::optional<Searched> {
    auto& tasks = context.Remember(key + "/tasks", [&] { return Tasks(key, state, guard, part); });
    const JobSteps::Batch batch = steps_.RunUntil(key, steps_.FractionAtStart(key) + 1.5 * part,
                                                  tasks, "searching", /*at_least=*/1);
    if (!batch.ended()) return std::nullopt;
    Searched searched{MeanOf(state, batch.results)};
    searched.tuned = DecoderFileMessage(space_->At(searched.state.mean), code_->q());
    for (size_t i = 0; i < batch.results.size(); ++i) {
      searched.seconds += batch.results[i]->tune().seconds() +
                          tasks[i].tune().seconds() * kForHarvest / (1 - kForHarvest);
      searched.real_seconds += batch.results[i]->seconds();
    }
    tasks = {};
    return searched;
  });
}

bool TuningRounds::Run(WaterfallGuard& guard, v1::TuneResult& result) {
  std::vector<size_t> stage_of_round;
  for (size_t stage = 0; stage < stages_.size(); ++stage)
    stage_of_round.insert(stage_of_round.end(), stages_[stage].rounds, stage);
  TuningState state = space_->Origin();
  for (const size_t stage : stage_of_round) {
    const std::string key = absl::StrFormat("round/%d", tried_.size());
    const double span = (end_ - spending_.AtStart(key)) / rounds_left();
    const Estimator* estimator = measuring_.group().EstimatorAt(from_);
    if (span <= 0 || estimator == nullptr || estimator->rounds() == 0) break;
    if (tried_.empty() || tried_.back().stage != stage) {
      for (const Knob knob : stages_[stage].knobs) space_->Free(knob, state);
    }
    steps_.set_heading(
        absl::StrFormat("round %d of %d, %s", tried_.size() + 1, rounds_, stages_[stage].added));
    const Searched* searched = nullptr;
    if (steps_.GivesUp(key + "/search", [&] {
          searched =
              Search(key + "/search", state, guard, (1 - kForEstimates - kForWaterfall) * span);
          return searched != nullptr;
        }))
      break;
    if (searched == nullptr) return false;
    spending_.Add(searched->seconds);
    if (searched->real_seconds > 0) speed_ = searched->seconds / searched->real_seconds;
    const std::optional<bool> within_limit =
        guard.IsWithinLimit(key + "/waterfall", searched->tuned, kForWaterfall * span);
    const std::optional<v1::Point> point = within_limit ? Measure(searched->tuned) : std::nullopt;
    if (!point) return false;
    tried_.push_back({stage, RateOf(*point), *within_limit});
    decoders_.emplace_back(searched, *point);
    const std::optional<size_t> from = RoundToGoOnFrom(RateOf(given_), tried_);
    state = from ? decoders_[*from].first->state : space_->Origin();
    state.spread = searched->state.spread;
    from_ = from ? static_cast<int>(*from) + 1 : 0;
  }
  Conclude(result);
  return true;
}

void TuningRounds::Conclude(v1::TuneResult& result) const {
  const std::optional<size_t> chosen = ChooseRound(RateOf(given_), tried_);
  if (chosen) *result.mutable_tuned() = decoders_[*chosen].first->tuned;
  MeasuredRate before = RateOf(given_);
  for (size_t stage = 0; const std::optional<size_t> best = BestOfStage(tried_, stage); ++stage) {
    v1::TuneResult::Stage& shown = *result.add_stages();
    shown.set_added(stages_[stage].added);
    *shown.mutable_tuned() = decoders_[*best].first->tuned;
    *shown.mutable_measured() = decoders_[*best].second;
    const Gain gain = GainOf(before, tried_[*best].rate);
    if (tried_[*best].within_limit && !IsSetBack(before, tried_[*best].rate))
      before = tried_[*best].rate;
    shown.set_gain(gain.factor);
    if (gain.interval) shown.set_gain_low(gain.interval->low);
    if (gain.interval && !gain.is_bound) shown.set_gain_high(gain.interval->high);
    shown.set_within_limit(tried_[*best].within_limit);
    shown.set_chosen(best == chosen);
  }
}

}  // namespace subfloor
