#include "server/jobs/optimize/rounds.h"

#include <algorithm>
#include <cmath>
#include <deque>

#include "absl/strings/str_format.h"
#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/wire/warnings.h"
#include "server/jobs/estimate/side_by_side.h"
#include "server/jobs/gain/conclusion.h"

namespace subfloor {
namespace {

// Of a round, for one code. The rest goes to the searches.
constexpr double kEstimated = 0.35;
// A round only has to rank the classes, and a few codes.
constexpr double kRoundPrecision = 0.3;
// A round that gains less is the last.
constexpr double kGainThatHelps = 1.3;
// One code in this many searches is measured, and at most this many.
constexpr int kSearchesForMeasured = 4;
constexpr int kMostMeasured = 3;

using Results = std::vector<const v1::TaskResult*>;

class Rounds {
 public:
  Rounds(JobSteps& steps, Spending& spending, Changes& changes, const RoundsPlan& plan,
         const std::string& code, v1::OptimizeResult& result)
      : steps_(steps),
        spec_(steps.spec().optimize()),
        spending_(spending),
        changes_(changes),
        traits_(changes.traits()),
        plan_(plan),
        span_((plan.end - plan.start) / std::min(spec_.rounds(), traits_.usual_rounds)),
        result_(result),
        code_(code) {}

  std::optional<std::string> Run() {
    const std::optional<std::vector<Guide>> first = Measure({code_});
    if (!first) return std::nullopt;
    guide_ = first->front();
    while (!ended_) {
      ++round_;
      if (!RunRound()) return std::nullopt;
    }
    return code_;
  }

 private:
  std::string Key(const char* step) const {
    return absl::StrFormat("%s/%d/%s", traits_.name, round_, step);
  }

  std::string Heading(int round) const {
    return absl::StrFormat("%s, round %d", traits_.name, round);
  }

  bool WasMeasured(const Guide& guide) const {
    return guide.point.estimated() ||
           (!traits_.needs_trials &&
            (guide.point.fer() > 0 || guide.point.ending() != v1::Point::TIME));
  }

  std::optional<std::vector<Guide>> Measure(const std::vector<std::string>& codes) {
    const std::string key = Key("measure");
    const double start = steps_.FractionAtStart(key);
    std::deque<HeldOut> held_out;
    std::vector<Subject> subjects;
    for (const std::string& code : codes) {
      const std::string own = absl::StrFormat("%s/%d/", key, subjects.size());
      subjects.push_back(
          {code, &held_out.emplace_back(steps_, changes_.ListingFor(own, start, span_))});
    }
    constexpr uint32_t kStreamsInRound = 100;
    SideBySide measuring(steps_, key, Heading(round_ + 1), spec_.decoder(),
                         plan_.first_stream + kStreamsInRound * round_, subjects);
    if (!measuring.List(spec_.channel())) return std::nullopt;
    measuring.Begin({.channel = spec_.channel(),
                     .always_samples = traits_.needs_trials,
                     .work = WorkOfPart(steps_, kEstimated * span_ * std::sqrt(codes.size())),
                     .deadline = start + kEstimated * span_,
                     .least_time = kEstimated * span_ / 2});
    PointGroup& group = measuring.group();
    if (!measuring.Add(0, kRoundPrecision) || !group.Finish()) return std::nullopt;
    spending_.Add(group.seconds_spent());
    std::vector<Guide> guides;
    for (int i = 0; i < std::ssize(codes); ++i) {
      const WordLists* lists = held_out[i].ListsOf(codes[i]);
      spending_.Add(lists != nullptr ? lists->seconds : 0);
      guides.push_back({measuring.ExperimentAt(i), group.PointAt(i).value_or(v1::Point()), lists,
                        group.EstimatorAt(i), &group.FedBackOf(codes[i])});
    }
    return guides;
  }

  // Under a time limit alone, every thread searches for as long as the round allows. Otherwise the
  // result may not depend on the cluster. The work is then cut into as many searches as can each be
  // long enough for the code.
  Searches SizeSearches() {
    constexpr double kMostUnderTime = 256;
    constexpr double kMostUnderWork = 16;
    const double left = plan_.end - spending_.AtStart(Key("search"));
    const double seconds =
        std::clamp(left, span_ / 4, (1 - kEstimated) * span_) * steps_.planned_seconds();
    Searches searches{.count = 1, .first_seed = MixBits(steps_.spec().seed() + MixBits(round_))};
    if (steps_.limit() && !steps_.work()) {
      const double threads = steps_.AtStart(Key("threads"), steps_.context().threads());
      searches.count = static_cast<int>(std::clamp(threads, 2.0, kMostUnderTime));
      searches.seconds = RoundedToBits(seconds, 8);
    } else if (const std::optional<double> enough = changes_.SecondsToSearch(guide_)) {
      searches.count = static_cast<int>(std::clamp(2 * seconds / *enough, 2.0, kMostUnderWork));
      searches.seconds = RoundedToBits(2 * seconds / searches.count, 8);
    }
    return searches;
  }

  // The best first. Past its deadline it waits only for the first, so that its work is never lost.
  const Results* Search(const Searches& searches) {
    JobContext& context = steps_.context();
    return context.RememberWhenDone(Key("search"), [&]() -> std::optional<Results> {
      auto& tasks =
          context.Remember(Key("tasks"), [&] { return changes_.Tasks(guide_, searches); });
      steps_.set_heading(Heading(round_));
      const double deadline = steps_.FractionAtStart(Key("search")) + 1.25 * span_;
      JobSteps::Batch batch =
          steps_.RunUntil(Key("search"), deadline, tasks, traits_.doing, /*at_least=*/1);
      if (!batch.ended()) return std::nullopt;
      tasks = {};
      std::ranges::stable_sort(batch.results, {}, [&](const v1::TaskResult* search) {
        return changes_.FoundBy(*search).cost;
      });
      return batch.results;
    });
  }

  // Each with a new code of its own.
  Results BestFew(const Results& results, int searches) const {
    const int most = std::clamp(searches / kSearchesForMeasured, 1, kMostMeasured);
    std::vector<std::string> codes = {code_};
    Results best;
    for (const v1::TaskResult* search : results) {
      const std::string code = changes_.FoundBy(*search).code;
      if (std::ssize(best) == most || code == code_) break;
      if (std::ranges::count(codes, code) > 0) continue;
      codes.push_back(code);
      best.push_back(search);
    }
    return best;
  }

  v1::Round::Last WhyLast() {
    if (round_ == spec_.rounds()) return v1::Round::ROUNDS;
    const bool room = spending_.AtStart(Key("end")) < plan_.end - (kEstimated + 0.25) * span_;
    return room ? v1::Round::LAST_UNSPECIFIED : v1::Round::LIMIT;
  }

  // These two return true, for a round that waits for nothing.
  bool End(v1::Round::Last last) {
    if (kept_ != nullptr) kept_->set_last(last);
    return ended_ = true;
  }

  bool EndUnchanged(v1::OptimizeResult::Unchanged why) {
    if (kept_ == nullptr) result_.set_unchanged(why);
    return End(why == v1::OptimizeResult::OUT_OF_TIME ? v1::Round::LIMIT
                                                      : v1::Round::NOTHING_BETTER);
  }

  void Keep(const v1::TaskResult& search, int searches, int measured) {
    JobContext& context = steps_.context();
    const std::string code = changes_.FoundBy(search).code;
    kept_ = result_.add_rounds();
    v1::Point& shown = *kept_->mutable_measured() = guide_.point;
    // Its failures are not among the job's.
    shown.clear_check();
    for (v1::ProfileRow& row : *shown.mutable_profile()) row.clear_first_failure();
    kept_->set_searches(searches);
    kept_->set_codes_measured(measured);
    kept_->set_edges_changed(context.Remember(Key("changed"), [&] {
      return CountChangedEdges(*context.GetCode(code_), *context.GetCode(code));
    }));
    changes_.Keep(guide_, search, *kept_, result_);
    AddUp(*kept_);
    code_ = code;
  }

  // Returns false while it waits.
  bool RunRound() {
    using Result = v1::OptimizeResult;
    if (!WasMeasured(guide_)) return EndUnchanged(Result::OUT_OF_TIME);
    const bool has_sets = !traits_.needs_trials || !guide_.lists->classes.empty();
    if (guide_.point.fer() == 0)
      return EndUnchanged(has_sets ? Result::NO_FAILURES : Result::NO_SETS);
    if (!changes_.Learn(guide_)) return EndUnchanged(Result::NO_SETS);
    const Searches searches = SizeSearches();
    const Results* results = nullptr;
    if (steps_.GivesUp(Key("search"), [&] { return (results = Search(searches)) != nullptr; }))
      return EndUnchanged(Result::OUT_OF_TIME);
    if (results == nullptr) return false;
    spending_.Add(searches.count * searches.seconds);

    const Results best = BestFew(*results, searches.count);
    const v1::Round::Last last = WhyLast();
    const bool goes_on = last == v1::Round::LAST_UNSPECIFIED;
    if (best.empty()) {
      return (goes_on && changes_.HasMoreToTry()) ||
             EndUnchanged(results->empty() ? Result::OUT_OF_TIME
                                           : changes_.WhyNothing(*results->front()));
    }
    if (!goes_on && best.size() == 1) {
      Keep(*best[0], searches.count, 0);
      return End(last);
    }
    std::vector<std::string> codes;
    for (const v1::TaskResult* search : best) codes.push_back(changes_.FoundBy(*search).code);
    const std::optional<std::vector<Guide>> guides = Measure(codes);
    if (!guides) return false;
    // A rate that is low but poorly known should not win.
    const auto next = std::ranges::min_element(*guides, {}, [](const Guide& of) {
      return of.point.fer() > 0 ? std::sqrt(of.point.fer() * of.point.fer_high())
                                : of.point.fer_high();
    });
    // The first new code is left for the job's verdict to judge.
    if (kept_ != nullptr && IsClearlyWorse(RateOf(guide_.point), RateOf(next->point)))
      return End(v1::Round::NOTHING_BETTER);
    Keep(*best[next - guides->begin()], searches.count, static_cast<int>(codes.size()));
    if (IsDiffuse(next->point)) kept_->set_ending(v1::Round::DIFFUSE);
    if (!goes_on) return End(last);
    const bool helped = guide_.point.fer() > kGainThatHelps * next->point.fer();
    if (IsDiffuse(next->point) || (!helped && !changes_.HasMoreToTry()))
      return End(v1::Round::LITTLE_TO_GAIN);
    guide_ = *next;
    return true;
  }

  JobSteps& steps_;
  const v1::OptimizeSpec& spec_;
  Spending& spending_;
  Changes& changes_;
  Changes::Traits traits_;
  RoundsPlan plan_;
  double span_;  // Of the job, for one round.
  v1::OptimizeResult& result_;
  std::string code_;
  Guide guide_;
  int round_ = 0;
  v1::Round* kept_ = nullptr;  // The latest round that changed the code.
  bool ended_ = false;
};

}  // namespace

std::optional<std::string> RunRounds(JobSteps& steps, Spending& spending, Changes& changes,
                                     const RoundsPlan& plan, const std::string& code,
                                     v1::OptimizeResult& result) {
  return Rounds(steps, spending, changes, plan, code, result).Run();
}

}  // namespace subfloor
