#include <algorithm>
#include <cmath>

#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/compare/compare.h"
#include "server/jobs/compare/ratios.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/plain_check.h"
#include "server/jobs/estimate/side_by_side.h"
#include "server/jobs/inner_job.h"
#include "server/jobs/normalise_channel.h"
#include "server/jobs/optimize/optimize.h"

namespace subfloor {
namespace {

using Ranked = v1::CompareResult::Candidate;

// Takes one candidate through its steps, each of which is a job of its own kind.
class CandidateRun {
 public:
  CandidateRun(JobContext& context, v1::Job& job, int number)
      : context_(context), job_(job), spec_(job.spec().compare().candidates(number - 1)) {
    ranked_.set_number(number);
    ranked_.set_name(spec_.name());
    ranked_.set_code_hash(spec_.code().hash());
  }

  // Nothing while it waits.
  std::optional<Compared> Run() {
    v1::Job step;
    if (spec_.has_design()) {
      *step.mutable_spec()->mutable_design() = spec_.design();
      if (!Drive("design", step, DriveJob)) return std::nullopt;
      if (step.design().code_hash().empty()) Refuse("the designed code is past the size limits");
      ranked_.set_code_hash((*ranked_.mutable_design() = step.design()).code_hash());
    }
    if (spec_.has_q() && !Label()) return std::nullopt;
    if (spec_.has_optimize()) {
      *step.mutable_spec()->mutable_optimize() = spec_.optimize();
      const auto optimise = [this](JobContext& inner, v1::Job& optimize) {
        if (!DriveJob(inner, optimize)) return false;
        trained_on_ = TrainingSets(inner, optimize);
        trained_on_oscillating_ = optimize.spec().optimize().oscillating();
        return true;
      };
      if (!Drive("optimize", step, optimise)) return std::nullopt;
      ranked_.set_code_hash((*ranked_.mutable_optimize() = step.optimize()).code_hash());
    }
    *step.mutable_spec()->mutable_estimate() = EstimateOf(spec_, job_.spec().compare().estimate());
    if (!Drive("estimate", step,
               [this](JobContext& inner, v1::Job& estimate) { return Measure(inner, estimate); })) {
      return std::nullopt;
    }
    if (!Describe()) return std::nullopt;
    return Compared{ranked_, experiments_};
  }

 private:
  bool Measure(JobContext& context, v1::Job& step) {
    // The deadline of the search.
    constexpr double kSearched = 0.25;
    // An optimisation uses none of the next hundred streams.
    constexpr uint32_t kFirstStream = 1000;
    const v1::EstimateSpec& spec = step.spec().estimate();
    JobSteps steps(context, step, spec.has_time() ? &spec.time() : nullptr,
                   spec.has_work() ? &spec.work() : nullptr);
    SearchPlan search = SearchPlanOf(spec, steps.effort());
    search.oscillating = search.oscillating || trained_on_oscillating_;
    search.deadline = kSearched;
    ListPlan listing = ListPlanOf(spec, steps.effort());
    listing.oscillating = search.oscillating;
    HeldOut held_out(steps, {.trained_on = trained_on_,
                             .trained_on_oscillating = trained_on_oscillating_,
                             .search = search,
                             .listing = listing});
    const Subject subject{ranked_.code_hash(), &held_out};
    SideBySide measuring(steps, "point", "measuring", spec.decoder(), kFirstStream, {subject});
    const bool listed =
        spec.method() == v1::EstimateSpec::AUTO || spec.method() == v1::EstimateSpec::LIST;
    if (listed && !measuring.List(spec.channel())) return false;
    measuring.Begin({.channel = spec.channel(),
                     .method = spec.method(),
                     .trials = spec.has_trials() ? std::optional(spec.trials()) : std::nullopt,
                     .feed_back = FeedsBack(spec),
                     .work = steps.work(),
                     .work_of_list = [&] { return held_out.seconds(); }});
    const int points = CountPoints(spec.channel());
    for (int place = 0; place < points; ++place) {
      if (!measuring.Add(place, spec.precision())) return false;
      experiments_.push_back(measuring.ExperimentAt(place));
    }
    if (!measuring.group().Finish()) return false;
    for (int place = 0; place < points; ++place)
      *ranked_.add_points() = *measuring.group().Report(place);
    *ranked_.mutable_coverage() = measuring.CoverageOf(subject);
    return true;
  }

  bool Drive(const std::string& name, v1::Job& step, const Driver& driver) {
    v1::JobSpec& spec = *step.mutable_spec();
    spec.set_seed(job_.spec().seed());
    if (!spec.has_design()) spec.mutable_code()->set_hash(ranked_.code_hash());
    return DriveInnerJob(context_, job_,
                         absl::StrFormat("candidate/%d/%d", ranked_.number(), spec.kind_case()),
                         absl::StrFormat("candidate %d of %d, %s", ranked_.number(),
                                         job_.spec().compare().candidates_size(), name),
                         step, driver);
  }

  bool Label() {
    const std::optional<std::string> labelled =
        WithRandomLabels(context_, ranked_.code_hash(), spec_.q(), job_.spec().seed());
    if (labelled) ranked_.set_code_hash(*labelled);
    return labelled.has_value();
  }

  bool Describe() {
    const std::optional<int> k = InformationSymbols(context_, ranked_.code_hash());
    if (!k) return false;
    const std::shared_ptr<const Code> code = context_.GetCode(ranked_.code_hash());
    ranked_.set_n(code->n());
    ranked_.set_q(code->q());
    ranked_.set_rate(CodeRate(*code, *k));
    return true;
  }

  JobContext& context_;
  v1::Job& job_;
  const v1::CompareSpec::Candidate& spec_;
  Ranked ranked_;
  std::vector<v1::Experiment> experiments_;
  const v1::SetSource* trained_on_ = nullptr;
  bool trained_on_oscillating_ = false;
};

int LowestOf(const Ranked& candidate) {
  const auto& points = candidate.points();
  return static_cast<int>(std::min_element(points.begin(), points.end(),
                                           [](const v1::Point& a, const v1::Point& b) {
                                             return a.fer_high() < b.fer_high();
                                           }) -
                          points.begin());
}

void Rank(google::protobuf::RepeatedPtrField<Ranked>& ranking) {
  std::vector<MeasuredRate> rates;
  for (const Ranked& candidate : ranking) {
    const v1::Point& point = candidate.point();
    rates.push_back(RateOf(IsContradicted(point) ? point.check() : point));
  }
  google::protobuf::RepeatedPtrField<Ranked> sorted;
  for (const auto& [index, clearly_better] : RankRates(rates))
    (*sorted.Add() = ranking[static_cast<int>(index)]).set_clearly_better(clearly_better);
  ranking.Swap(&sorted);
}

}  // namespace

// The candidates go one at a time, so that each has all the workers for its time limits.
bool DriveCompare(JobContext& context, v1::Job& job) {
  v1::CompareResult& result = *job.mutable_compare();
  result.set_job_id(job.id());
  const int count = job.spec().compare().candidates_size();
  std::optional<Compared> first;
  for (int number = 1; number <= count; ++number) {
    try {
      std::optional<Compared> compared = CandidateRun(context, job, number).Run();
      if (!compared || (first && !AddRatios(context, job, *first, *compared))) break;
      if (!first) first = compared;
      Ranked& ranked = *result.add_ranking() = std::move(compared->ranked);
      *ranked.mutable_point() = ranked.points(LowestOf(first->ranked));
    } catch (const InputError& error) {
      Refuse("candidate %d: %s", number, error.what());
    }
  }
  Rank(*result.mutable_ranking());
  return result.ranking_size() == count;
}

}  // namespace subfloor
