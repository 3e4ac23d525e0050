#include "server/jobs/estimate/held_out.h"

#include <algorithm>

#include "common/wire/messages/stable_bytes.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/measurement.h"

namespace subfloor {

const v1::SetSource* HeldOut::Search(const std::string& code) {
  // One more unsatisfied check multiplies the work of a size several times.
  constexpr double kWiderEffort = 4;
  SearchPlan plan = plan_.search;
  if (plan_.trained_on == nullptr) {
    // Earlier steps may have overrun, and without a search the estimate would be a lower bound.
    const std::string key = plan_.graph + "search";
    if (plan_.least_search > 0)
      plan.deadline = std::max(plan.deadline, steps_.FractionAtStart(key) + plan_.least_search);
    return SearchGraph(steps_, key, code, plan);
  }

  steps_.set_heading("widening the search");
  narrow_ = plan_.trained_on;
  if (plan.oscillating && !plan_.trained_on_oscillating) {
    // Labels that were chosen without oscillating sets are still measured with them.
    plan.deadline = (plan_.search_start + plan_.search.deadline) / 2;
    narrow_ = SearchGraph(steps_, plan_.graph + "search/oscillating", code, plan);
    if (narrow_ == nullptr) return nullptr;
  }
  plan.max_a.reset();
  if (!narrow_->levels().empty())
    plan.max_b = std::max(plan.max_b.value_or(0), narrow_->levels(0).range().max_b() + 1);
  plan.effort *= kWiderEffort;
  plan.deadline = plan_.search.deadline;
  plan.narrower = narrow_;
  return SearchGraph(steps_, plan_.graph + "search/wider", code, plan);
}

bool HeldOut::widened() const {
  return narrow_ == nullptr ||
         (searched_ != nullptr && StableBytes(*searched_) != StableBytes(*narrow_));
}

std::optional<double> WorkOfPart(const JobSteps& steps, double part) {
  if (steps.work()) return part * *steps.work();
  return steps.limit() ? std::nullopt : std::optional(2 * part * steps.planned_seconds());
}

v1::Experiment HeldOut::Fresh(const std::string& code, const v1::ChannelPoint& channel) {
  return MakeExperiment(code, channel, plan_.decoder, steps_.spec().seed(),
                        plan_.first_stream + streams_++);
}

std::optional<v1::Point> HeldOut::MeasureElsewhere(const std::string& key,
                                                   const std::string& heading,
                                                   const std::string& code, int index,
                                                   double precision, GroupPlan plan) {
  steps_.set_heading(heading);
  const auto channel = ResolvePoint(steps_.context(), plan.channel, index, code);
  if (!channel) return std::nullopt;
  if (plan.method == v1::EstimateSpec::AUTO) plan.method = plan_.method;
  plan.lists = [&] { return lists_.at(code); };
  PointGroup group(steps_, key, plan);
  group.Add({Fresh(code, *channel), Fresh(code, *channel), precision, /*of_curve=*/true});
  return group.Finish() ? group.Report(0) : std::nullopt;
}

std::optional<HeldOut::Measurement> HeldOut::Measure(const std::string& key,
                                                     const std::string& heading,
                                                     const std::string& code, double deadline,
                                                     std::optional<double> part) {
  const bool listed =
      plan_.method == v1::EstimateSpec::AUTO || plan_.method == v1::EstimateSpec::LIST;
  const auto channel = ResolvePoint(steps_.context(), plan_.channel, 0, code);
  if (!channel) return std::nullopt;
  const v1::Experiment impulses = Fresh(code, *channel);
  const v1::Experiment trials = Fresh(code, *channel);
  const v1::Experiment plain = Fresh(code, *channel);

  const WordLists* lists = nullptr;
  const auto list = [&] {
    if ((searched_ = Search(code)) == nullptr) return false;
    steps_.set_heading(heading);
    return (lists = ListWords(steps_, key + "/words", impulses, *searched_, plan_.listing)) !=
           nullptr;
  };
  if (listed && !steps_.GivesUp(key + "/list", list) && lists == nullptr) return std::nullopt;
  steps_.set_heading(heading);
  lists_[code] = lists;
  PointGroup group(
      steps_, key,
      {.channel = plan_.channel,
       .method = plan_.method,
       .trials = plan_.trials,
       .check = plan_.check,
       .lists = [&] { return lists; },
       .feed_back = plan_.feed_back,
       .work =
           steps_.work() || plan_.only_guides ? WorkOfPart(steps_, part.value_or(1)) : std::nullopt,
       .work_of_list =
           [&] {
             return part ? 0 : SecondsOfSearch(steps_, plan_.graph + "search") + lists->seconds;
           },
       .deadline = deadline + plan_.check_time,
       .least_time = std::min(0.08, part.value_or(1))});
  group.Add({plain, trials, plan_.precision});
  if (!group.Finish()) return std::nullopt;
  Measurement measured{*group.Report(0), lists != nullptr ? lists->coverage : v1::Coverage()};
  measured.coverage.set_fed_back_words(group.fed_back_words());
  return measured;
}

}  // namespace subfloor
