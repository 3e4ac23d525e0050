#include "server/jobs/estimate/held_out.h"

#include <algorithm>

#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/whole_point.h"
#include "server/jobs/measurement.h"

namespace subfloor {

const v1::SetSource* HeldOut::Search() {
  // One more unsatisfied check multiplies the work of a size several times.
  constexpr double kWiderEffort = 4;
  SearchPlan plan = plan_.search;
  if (plan_.trained_on == nullptr) return SearchGraph(steps_, "search", plan);

  steps_.set_heading("widening the search");
  narrow_ = plan_.trained_on;
  if (plan.oscillating && !plan_.trained_on_oscillating) {
    // Labels that were chosen without oscillating sets are still measured with them.
    plan.deadline = (plan_.search_start + plan_.search.deadline) / 2;
    narrow_ = SearchGraph(steps_, "oscillating search", plan);
    if (narrow_ == nullptr) return nullptr;
  }
  plan.max_a.reset();
  if (!narrow_->levels().empty())
    plan.max_b = std::max(plan.max_b.value_or(0), narrow_->levels(0).range().max_b() + 1);
  plan.effort *= kWiderEffort;
  plan.deadline = plan_.search.deadline;
  plan.narrower = narrow_;
  return SearchGraph(steps_, "wider search", plan);
}

bool HeldOut::widened() const {
  return narrow_ == nullptr || searched_->SerializeAsString() != narrow_->SerializeAsString();
}

std::optional<HeldOut::Measurement> HeldOut::ByList(const std::string& name, const WordLists& lists,
                                                    const v1::Experiment& trials,
                                                    const v1::Experiment& plain, double deadline) {
  // Earlier steps may have overrun, and a comparison needs all of its measurements.
  constexpr double kLeastTime = 0.08;
  SamplingPlan sampling = plan_.sampling;
  sampling.deadline = std::max(deadline, steps_.FractionAtStart(name) + kLeastTime);
  const Sampled sampled = SampleFloor(steps_, name + " trials", trials, lists, sampling);
  if (!sampled.done()) return std::nullopt;
  v1::Point point =
      SummariseEstimate(sampled, *steps_.context().GetCode(trials.code()), plan_.channel, trials);
  if (!CheckBySimulation(steps_, plain, plan_.check, plan_.check_time, plan_.channel, point))
    return std::nullopt;
  return Measurement{std::move(point), lists.coverage};
}

std::optional<HeldOut::Measurement> HeldOut::Measure(const std::string& name,
                                                     const std::string& code, double deadline) {
  const bool listed =
      plan_.method == v1::EstimateSpec::AUTO || plan_.method == v1::EstimateSpec::LIST;
  if (listed && (searched_ = Search()) == nullptr) return std::nullopt;
  steps_.set_heading(name);
  const auto channel = ResolvePoint(steps_.context(), plan_.channel, 0, code);
  if (!channel) return std::nullopt;
  const auto fresh = [&] {
    return MakeExperiment(code, *channel, plan_.decoder, steps_.spec().seed(),
                          plan_.first_stream + streams_++);
  };
  const v1::Experiment impulses = fresh();
  const v1::Experiment trials = fresh();
  const v1::Experiment plain = fresh();

  const WordLists* lists = nullptr;
  if (listed) {
    lists = ListWords(steps_, name + " words", impulses, *searched_, plan_.listing);
    if (lists == nullptr) return std::nullopt;
  }
  if (plan_.method == v1::EstimateSpec::LIST) return ByList(name, *lists, trials, plain, deadline);
  const std::optional<v1::Point> point = EstimatePoint(steps_, name,
                                                       {.channel = plan_.channel,
                                                        .plain = plain,
                                                        .biased = trials,
                                                        .method = plan_.method,
                                                        .precision = plan_.sampling.precision,
                                                        .trials = plan_.sampling.trials,
                                                        .check = plan_.check,
                                                        .lists = [&] { return lists; },
                                                        .deadline = deadline + plan_.check_time});
  if (!IsFinal(point)) return std::nullopt;
  return Measurement{*point, listed ? lists->coverage : v1::Coverage()};
}

}  // namespace subfloor
