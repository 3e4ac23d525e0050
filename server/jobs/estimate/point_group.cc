#include "server/jobs/estimate/point_group.h"

#include <absl/strings/str_format.h>

#include "common/estimate/tuning.h"
#include "server/jobs/estimate/group_step.h"
#include "server/jobs/estimate/plain_check.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

bool IsScouted(const Member& member) {
  if (member.phase == Member::Phase::kPlain) return member.plain_rate > 0;
  return member.estimator && member.estimator->IsRoughlyKnown();
}

}  // namespace

PointGroup::PointGroup(JobSteps& steps, std::string key, GroupPlan plan)
    : steps_(steps),
      key_(std::move(key)),
      plan_(std::move(plan)),
      state_(steps.context().Remember(key_ + "/group", [] { return GroupState(); })) {}

int PointGroup::Add(const PointPlan& plan) {
  if (std::ssize(state_.members) == size_) state_.members.push_back({.plan = plan});
  return size_++;
}

std::optional<double> PointGroup::Once(const std::function<std::optional<double>()>& call) {
  if (calls_ == state_.answers.size()) {
    const std::optional<double> answer = call();
    if (!answer) return std::nullopt;
    state_.answers.push_back(*answer);
  }
  return state_.answers[calls_++];
}

bool PointGroup::Advance(int first, double to_come, bool scouting) {
  for (;; ++state_.steps) {
    std::vector<Member*> members;
    double waiting = 0;
    for (int i = 0; i < size_; ++i) {
      Member& member = state_.members[i];
      if (member.phase == Member::Phase::kDone) continue;
      if (i < first) ++waiting;
      if (i >= first && !(scouting && IsScouted(member))) members.push_back(&member);
    }
    if (members.empty()) return true;
    if (!TakeStep(steps_, absl::StrFormat("%s/step/%d", key_, state_.steps), plan_, state_, members,
                  to_come + waiting))
      return false;
  }
}

std::optional<std::vector<double>> PointGroup::Scout(int count, double to_come) {
  std::vector<double> rates;
  for (int number = size_ - count; number < size_; ++number) {
    const std::optional<double> rate = Once([&]() -> std::optional<double> {
      if (!Advance(size_ - count, to_come, /*scouting=*/true)) return std::nullopt;
      const Member& member = state_.members[number];
      if (member.phase == Member::Phase::kDone) return PointAt(number)->fer();
      return member.estimator ? member.estimator->rough_rate() : member.plain_rate;
    });
    if (!rate) return std::nullopt;
    rates.push_back(*rate);
  }
  return rates;
}

void PointGroup::Drop(int number) { state_.members[number].phase = Member::Phase::kDone; }

bool PointGroup::Finish(double to_come) {
  return Once([&] {
           return Advance(0, to_come, /*scouting=*/false) ? std::optional(0.0) : std::nullopt;
         })
      .has_value();
}

bool PointGroup::CanAfford(double seconds) {
  return Once([&] {
           return (!plan_.work || *plan_.work - state_.seconds_spent >= seconds) &&
                          steps_.FractionAtStart(absl::StrFormat("%s/call/%d", key_, calls_)) <
                              plan_.deadline
                      ? 1.0
                      : 0.0;
         }) == 1;
}

double PointGroup::seconds_spent() const { return state_.seconds_spent; }
double PointGroup::SecondsAt(int number) const { return state_.members[number].seconds_spent; }

const FedBack& PointGroup::FedBackOf(const std::string& sharing) const {
  static const FedBack kNone;
  const auto found = state_.codes.find(sharing);
  return found == state_.codes.end() ? kNone : found->second.fed_back;
}

const Estimator* PointGroup::EstimatorAt(int number) const {
  const std::optional<Estimator>& estimator = state_.members[number].estimator;
  return estimator ? &*estimator : nullptr;
}

const v1::Proposal& PointGroup::ListsAt(int number) const { return state_.members[number].lists; }

std::optional<v1::Point> PointGroup::PointAt(int number) { return Summarise(number, false); }
std::optional<v1::Point> PointGroup::Report(int number) { return Summarise(number, true); }

std::optional<v1::Point> PointGroup::Summarise(int number, bool list_failures) {
  JobContext& context = steps_.context();
  Member& member = state_.members[number];
  if (member.phase == Member::Phase::kCheck) return std::nullopt;
  const std::shared_ptr<const Code> code = context.GetCode(member.plan.plain.code());
  const auto simulated = [&](const v1::Experiment& experiment,
                             const v1::StopRule& stop) -> std::optional<v1::Point> {
    const PointState& state =
        list_failures ? context.Simulate(experiment, stop) : context.Probe(experiment, stop);
    if (state.tally.frames == 0) return std::nullopt;
    v1::Point point = subfloor::Summarise(state, *code, plan_.channel, experiment);
    point.set_effective_samples(static_cast<double>(point.frame_errors()));
    return point;
  };
  const v1::Point::Ending out_of_work = steps_.work()    ? v1::Point::WORK
                                        : steps_.limit() ? v1::Point::TIME
                                                         : v1::Point::FRAMES;
  const bool done = member.phase == Member::Phase::kDone;
  const bool own_check = plan_.method == v1::EstimateSpec::SIMULATION && member.plain;
  std::optional<v1::Point> check =
      own_check ? std::nullopt : simulated(member.plan.plain, *member.check);
  std::optional<v1::Point> point = check;
  if (member.plain) {
    point = simulated(PlainExperimentOf(member, plan_), *member.plain);
    if (!point) return std::nullopt;
    if (point->ending() == v1::Point::FRAMES && point->frames() != plan_.trials)
      point->set_ending(out_of_work);
    if (const auto errors = static_cast<double>(point->frame_errors());
        done && errors < ErrorsFor(member.plan.precision) && errors > 0)
      point->set_work_wanted(ErrorsFor(member.plan.precision) * member.plain_frame / point->fer());
  } else if (member.estimator && (member.estimator->rounds() > 0 || (done && !member.given_up))) {
    if (!member.summary)
      member.summary = SummariseCombined(*member.estimator, member.thread_seconds, *code,
                                         plan_.channel, member.plan.biased);
    point = member.summary->point;
    const uint32_t first =
        list_failures ? context.ListFailures(member.plan.biased, member.summary->failures) : 0;
    for (v1::ProfileRow& row : *point->mutable_profile()) {
      if (row.has_first_failure()) row.set_first_failure(first + row.first_failure());
    }
    if (done) SetEnding(*member.estimator, out_of_work, *point);
    if (!done) point->set_lower_bound(true);
  } else if (!done) {
    return std::nullopt;
  }
  if (member.given_up) point->set_ending(v1::Point::TIME);
  if (!done) point->clear_ending();
  if (done) AttachCheck(check ? *check : v1::Point(*point), *point);
  return point;
}

double SecondsToHold(const DecodingCost& cost) {
  return tuning::kRunsToHold * cost.SecondsInRun(tuning::kLeastPopulation);
}

}  // namespace subfloor
