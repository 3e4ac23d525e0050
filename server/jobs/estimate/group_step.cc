#include "server/jobs/estimate/group_step.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/estimate/fair_work.h"
#include "common/estimate/tuning.h"
#include "common/stats/weights.h"
#include "common/wire/messages/duration.h"
#include "common/wire/sampling.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

using Phase = Member::Phase;

// A limit of 0 is none.
v1::StopRule StopAt(double errors, double frames, std::optional<double> seconds) {
  v1::StopRule stop;
  if (errors > 0) stop.set_errors(static_cast<uint64_t>(errors));
  if (frames > 0 && frames < 1e18) stop.set_frames(static_cast<uint64_t>(std::ceil(frames)));
  if (seconds) *stop.mutable_time() = DurationOf(*seconds);
  return stop;
}

class GroupStep {
 public:
  GroupStep(JobSteps& steps, const std::string& key, const GroupPlan& plan, GroupState& state,
            std::vector<Member*> members, double to_come)
      : steps_(steps),
        context_(steps.context()),
        key_(key),
        plan_(plan),
        state_(state),
        members_(std::move(members)),
        part_(static_cast<double>(members_.size()) /
              (static_cast<double>(members_.size()) + to_come)),
        code_(context_.GetCode(members_[0]->plan.plain.code())) {
    state.threads = std::max(state.threads, context_.threads());
  }

  bool Take() {
    if (!In(Phase::kCheck).empty()) return Check();
    const std::vector<Member*> sampling = In(Phase::kSampling);
    if (sampling.empty()) return RunRound();
    bool done = false;
    const auto step = [&] {
      std::map<std::string, const Member*> unprepared;
      std::set<std::string> unlisted;
      for (const Member* member : sampling) {
        const std::string sharing = member->plan.Sharing();
        if (!state_.codes.contains(sharing)) {
          unprepared.try_emplace(sharing, member);
        } else if (SharedBy(*member).fed_back.has_unlisted()) {
          unlisted.insert(sharing);
        }
      }
      return done = !unprepared.empty() ? Prepare(unprepared)
                    : !unlisted.empty() ? ListFedBack(unlisted)
                                        : RunRound();
    };
    if (!steps_.GivesUp(key_, step)) return done;
    state_.round.reset();
    // A step that is given up leaves nothing behind, so that it ends alike after a restart.
    for (Member* member : members_) {
      member->phase = Phase::kDone;
      member->given_up = true;
      member->plain.reset();
    }
    return true;
  }

 private:
  std::vector<Member*> In(Phase phase) const {
    std::vector<Member*> found;
    std::ranges::copy_if(members_, std::back_inserter(found),
                         [&](const Member* of) { return of->phase == phase; });
    return found;
  }

  OfCode& SharedBy(const Member& member) { return state_.codes.at(member.plan.Sharing()); }
  DecodingCost CostFor(const Member& member) const { return CostOf(*code_, member.plan.plain); }

  void Spend(Member* member, double seconds) {
    if (member != nullptr) member->seconds_spent += seconds;
    state_.seconds_spent += seconds;
  }

  // The part of the time limit that these members have from now on.
  double TimeLeft() {
    const double start = steps_.FractionAtStart(key_);
    if (!state_.deadline) state_.deadline = std::max(plan_.deadline, start + plan_.least_time);
    return std::max(0.0, *state_.deadline - start) * part_;
  }

  std::optional<double> SecondsLeft(double fraction = 1) {
    return steps_.limit() ? std::optional(fraction * TimeLeft() * *steps_.limit()) : std::nullopt;
  }

  // The work that a member may still take. A time limit becomes work at the speed seen so far.
  double Allowance(const Member& member) {
    double work = plan_.work ? (*plan_.work - state_.seconds_spent) * part_ : HUGE_VAL;
    if (const std::optional<double> seconds = SecondsLeft()) {
      const double speed =
          state_.thread_seconds > 0 ? state_.model_seconds / state_.thread_seconds : 1;
      work = std::min(work, steps_.AtStart(key_ + "/work", *seconds * state_.threads * speed));
    }
    if (std::isinf(work)) return UsualWork(member) - member.seconds_spent;
    std::vector<double> wanted;
    for (const Member* other : members_) wanted.push_back(WantedBy(*other));
    return plan_.for_ratio ? WorkForRatio(work, wanted, WantedBy(member)) : FairWork(work, wanted);
  }

  static double WantedBy(const Member& member) {
    if (member.phase == Phase::kPlain && member.plain_rate > 0)
      return ErrorsFor(member.plan.precision) * member.plain_frame / member.plain_rate;
    const bool known = member.estimator && member.estimator->rounds() >= tuning::kLearningRounds;
    return known ? member.estimator->seconds_wanted() : HUGE_VAL;
  }

  double UsualWork(const Member& member) const {
    if (plan_.trials) return HUGE_VAL;
    const double to_hold = SecondsToHold(CostFor(member));
    const double usual = std::max(tuning::kSecondsForPoint * steps_.usual_effort(), to_hold);
    if (!member.plan.of_curve) return usual;
    const double of_curve =
        tuning::kSecondsForCurvePoint * ErrorsFor(member.plan.precision) / ErrorsFor(0.2);
    return std::min(usual, std::max(of_curve, to_hold));
  }

  // A plain frame is drawn in the decoder's own format, which is quicker.
  double SecondsOf(const Member& member, const Tally& tally) const {
    return CostFor(member).Seconds(0.5 * static_cast<double>(tally.frames),
                                   static_cast<double>(tally.iterations));
  }

  v1::StopRule CheckOf(const Member& member) {
    // It has its frames long before this much of the time, unless the workers are slow.
    const std::optional<double> seconds = SecondsLeft(5 * tuning::kPartForCheck);
    if (plan_.check.has_errors() || plan_.check.has_frames())
      return StopAt(static_cast<double>(plan_.check.errors()),
                    static_cast<double>(plan_.check.frames()), seconds);
    const double frames = tuning::kPartForCheck * Allowance(member) /
                          SecondsOf(member, {.frames = 1, .iterations = 4});
    const double most = plan_.method == v1::EstimateSpec::SIMULATION && plan_.trials
                            ? std::min(static_cast<double>(*plan_.trials), tuning::kCheckFrames)
                            : tuning::kCheckFrames;
    return StopAt(ErrorsFor(member.plan.precision),
                  std::min(most, std::max(64.0, RoundedToBits(std::min(frames, most), 4))),
                  seconds);
  }

  bool MayGoPlain() const {
    return plan_.method == v1::EstimateSpec::AUTO && !plan_.always_samples;
  }

  bool Check() {
    const std::vector<Member*> checking = In(Phase::kCheck);
    bool done = true;
    for (Member* member : checking) {
      if (!member->check) member->check = CheckOf(*member);
      done = Simulate(member->plan.plain, *member->check).done() && done;
    }
    if (!done) return false;
    for (Member* member : checking) {
      const Tally& tally = context_.Probe(member->plan.plain, *member->check).tally;
      const auto errors = static_cast<double>(tally.frame_errors);
      Spend(member, SecondsOf(*member, tally));
      member->plain_frame = SecondsOf(*member, tally) / static_cast<double>(tally.frames);
      if (errors > 1) member->plain_rate = errors / static_cast<double>(tally.frames);
      const bool plain = plan_.method == v1::EstimateSpec::SIMULATION ||
                         (MayGoPlain() && errors >= tuning::kLeastErrors);
      member->phase = !plain                                       ? Phase::kSampling
                      : errors < ErrorsFor(member->plan.precision) ? Phase::kPlain
                                                                   : Phase::kDone;
    }
    return true;
  }

  const PointState& Simulate(const v1::Experiment& experiment, const v1::StopRule& stop) {
    const PointState& state = context_.Probe(experiment, stop);
    if (!state.done()) {
      v1::Progress& progress = steps_.Announce("plain simulation");
      progress = ProgressOf(state, progress.stage());
    }
    return state;
  }

  // Nothing while it waits.
  std::optional<Proposal> Families(const v1::Experiment& experiment) {
    // In a shorter code the search lists the sets that matter, and a frame's weak symbols hold too
    // many subgraphs to count. In a larger field, a frame has too many wrong values to look at.
    constexpr int kShortestToPlantIn = 500;
    constexpr int kLargestFieldToPlantIn = 16;
    Proposal families;
    if ((plan_.method != v1::EstimateSpec::AUTO && plan_.method != v1::EstimateSpec::PLANTING) ||
        experiment.channel().has_recording())
      return families;
    families.scattered = ScatteredMeans(code_->sent() * code_->field().bits());
    if (code_->q() > kLargestFieldToPlantIn ||
        (code_->n() < kShortestToPlantIn && plan_.method == v1::EstimateSpec::AUTO))
      return families;
    v1::TaskSpec task;
    task.mutable_subgraphs()->set_code(experiment.code());
    task.mutable_subgraphs()->set_seed(experiment.seed());
    if (code_->q() > 2) *task.mutable_subgraphs()->mutable_experiment() = experiment;
    const v1::TaskResult* result = context_.Run(task);
    if (result == nullptr) return std::nullopt;
    families.planted = PlantableOf(result->subgraphs());
    return families;
  }

  // This and the next change nothing until every code is ready, whichever is first.
  bool Prepare(const std::map<std::string, const Member*>& unprepared) {
    static const WordLists kNone;
    const bool listed =
        plan_.method == v1::EstimateSpec::AUTO || plan_.method == v1::EstimateSpec::LIST;
    steps_.Announce("growing subgraphs");
    std::map<std::string, OfCode> ready;
    for (const auto& [sharing, member] : unprepared) {
      const WordLists* lists = listed ? plan_.lists(sharing) : &kNone;
      const std::optional<Proposal> families = Families(member->plan.biased);
      if (lists != nullptr && families)
        ready[sharing] = {member->plan.plain.code(), lists, *families};
    }
    if (ready.size() < unprepared.size()) return false;
    double seconds = listed && state_.codes.empty() ? plan_.work_of_list() : 0;
    for (const auto& [sharing, of] : ready)
      seconds += of.families.planted.classes.empty() ? 0 : 4 * kSecondsForPool;
    Spend(nullptr, seconds);
    state_.codes.merge(ready);
    state_.deadline.reset();
    return true;
  }

  bool ListFedBack(const std::set<std::string>& unlisted) {
    std::vector<v1::TaskSpec> tasks;
    std::vector<size_t> ends;
    for (const std::string& sharing : unlisted) {
      const OfCode& of = state_.codes.at(sharing);
      std::ranges::move(of.fed_back.Tasks(*code_, of.code, *of.lists), std::back_inserter(tasks));
      ends.push_back(tasks.size());
    }
    const std::vector<const v1::TaskResult*> results =
        steps_.RunAll(tasks, "listing the sets that failed");
    if (results.size() < tasks.size()) return false;
    size_t first = 0;
    for (auto end = ends.begin(); const std::string& sharing : unlisted) {
      Spend(nullptr, state_.codes.at(sharing).fed_back.Accept(
                         *code_, std::span(results).subspan(first, *end - first)));
      first = *end++;
    }
    return true;
  }

  void AddEstimator(Member& member) {
    const Estimator* neighbour = nullptr;
    for (const Member& other : state_.members) {
      if (other.estimator && other.estimator->rounds() > 0 &&
          other.plan.Sharing() == member.plan.Sharing())
        neighbour = &*other.estimator;
    }
    const bool all = plan_.method == v1::EstimateSpec::AUTO;
    member.estimator.emplace(
        Estimator::Plan{
            .precision = member.plan.precision,
            .listed = SharedBy(member).lists->classes,
            .families = SharedBy(member).families,
            .ladder = all || plan_.method == v1::EstimateSpec::LADDER,
            .cost = CostFor(member),
            .most_trials = plan_.trials.value_or(UINT64_MAX),
            .plain_frame = MayGoPlain() && !plan_.trials ? member.plain_frame : HUGE_VAL,
            .plain_rate = all ? member.plain_rate : 0},
        neighbour);
  }

  v1::StopRule PlainOf(const Member& member, double allowance) {
    // Alone, it can simply run until its time is up.
    const bool by_time = steps_.limit() && !plan_.work && members_.size() == 1;
    double frames = by_time ? HUGE_VAL : std::max(1.0, allowance / member.plain_frame);
    if (plan_.method == v1::EstimateSpec::SIMULATION) {
      frames += static_cast<double>(context_.Probe(member.plan.plain, *member.check).tally.frames);
      if (plan_.trials) frames = std::min(frames, static_cast<double>(*plan_.trials));
    }
    return StopAt(ErrorsFor(member.plan.precision), frames, SecondsLeft());
  }

  static v1::Proposal ListsOf(const OfCode& of) {
    v1::Proposal lists;
    lists.mutable_lists()->Add(of.lists->blobs.begin(), of.lists->blobs.end());
    for (std::string& blob : of.fed_back.Blobs()) lists.add_fed_back(std::move(blob));
    return lists;
  }

  void PlanRound() {
    std::vector<double> allowances;
    for (const Member* member : members_) allowances.push_back(Allowance(*member));
    state_.round.emplace();
    for (size_t i = 0; i < members_.size(); ++i) {
      Member& member = *members_[i];
      if (member.phase == Phase::kSampling) {
        if (!member.estimator) AddEstimator(member);
        if (member.estimator->end() == SamplingEnd::kNotYet) {
          member.estimator->PlanRound(allowances[i], SharedBy(member).fed_back.Sizes());
          member.lists = ListsOf(SharedBy(member));
        }
        if (member.estimator->end() == SamplingEnd::kNotYet)
          state_.round->Add(*member.estimator, member.plan.biased, member.lists);
      }
      if (IsToSimulate(member)) member.plain = PlainOf(member, allowances[i]);
    }
  }

  static bool IsToSimulate(const Member& member) {
    return member.phase == Phase::kPlain || member.estimator->end() == SamplingEnd::kPlain;
  }

  bool RunRound() {
    if (!state_.round) PlanRound();
    const double deadline = steps_.limit() ? steps_.FractionAtStart(key_) + TimeLeft() : 1;
    bool done = state_.round->Run(steps_, key_ + "/round", deadline);
    if (done) context_.Withdraw();
    for (const Member* member : members_) {
      if (IsToSimulate(*member))
        done = Simulate(PlainExperimentOf(*member, plan_), *member->plain).done() && done;
    }
    if (!done) return false;
    size_t index = 0;
    for (Member* member : members_) {
      if (IsToSimulate(*member)) {
        Spend(member,
              SecondsOf(*member,
                        context_.Probe(PlainExperimentOf(*member, plan_), *member->plain).tally));
      } else if (member->estimator->end() == SamplingEnd::kNotYet) {
        Accept(*member, state_.round->OutcomeOf(index++));
      }
      if (IsToSimulate(*member) || member->estimator->end() != SamplingEnd::kNotYet)
        member->phase = Phase::kDone;
    }
    state_.round.reset();
    return true;
  }

  void Accept(Member& member, WideRound::Outcome outcome) {
    Estimator& estimator = *member.estimator;
    const double before = estimator.seconds_spent();
    if (estimator.Accept(std::move(outcome.runs), std::move(outcome.trials), outcome.out_of_time)) {
      member.thread_seconds = outcome.seconds;
      member.summary.reset();
      if (plan_.feed_back && !SharedBy(member).lists->blobs.empty())
        SharedBy(member).fed_back.Add(estimator.suspects());
    }
    Spend(&member, estimator.seconds_spent() - before);
    state_.model_seconds += estimator.seconds_spent() - before;
    state_.thread_seconds += outcome.seconds;
  }

  JobSteps& steps_;
  JobContext& context_;
  const std::string& key_;
  const GroupPlan& plan_;
  GroupState& state_;
  std::vector<Member*> members_;
  double part_;                       // Of what is left, for these members.
  std::shared_ptr<const Code> code_;  // Any of them, for its sizes.
};

}  // namespace

const v1::Experiment& PlainExperimentOf(const Member& member, const GroupPlan& plan) {
  return plan.method == v1::EstimateSpec::SIMULATION ? member.plan.plain : member.plan.biased;
}

bool TakeStep(JobSteps& steps, const std::string& key, const GroupPlan& plan, GroupState& state,
              std::vector<Member*> members, double to_come) {
  return GroupStep(steps, key, plan, state, std::move(members), to_come).Take();
}

}  // namespace subfloor
