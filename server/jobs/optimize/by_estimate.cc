// Rounds of estimating the floor and relabelling against its causes. The gain is then measured
// afresh for both codes: a wider search, new impulses and new noise. On the list that the labels
// were chosen against, a gain would be true by construction.
#include "absl/strings/str_format.h"
#include "common/input_error.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/estimated_point.h"
#include "server/jobs/estimate/held_out.h"
#include "server/jobs/measurement.h"
#include "server/jobs/optimize/conclusion.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/optimize/relabelling.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {
namespace {

// The deadlines of the stages. About half of the time goes to choosing labels, and the rest to
// measuring them, where the new code gets more since its failures are rarer and more varied.
constexpr double kSearched = 0.08;
constexpr double kRelabelled = 0.56;
constexpr double kSearchedWider = 0.68;
constexpr double kMeasuredBefore = 0.79;
constexpr double kMeasuredAfter = 0.96;
constexpr double kEachCheck = 0.03;

// A round only has to rank the classes.
constexpr double kRoundPrecision = 0.3;
constexpr double kRoundTasks = 24;
// With this many errors on both sides, plain simulation is the better measurement: it misses
// nothing. Only revision 0 needs this, since the whole estimate makes that choice itself.
constexpr uint64_t kEnoughErrors = 30;

// Makes the simulation beside an estimate the main measurement.
v1::Point Swapped(v1::Point estimate) {
  v1::Point simulated = std::move(*estimate.mutable_check());
  estimate.clear_check();
  *simulated.mutable_check() = std::move(estimate);
  return simulated;
}

class Optimisation {
 public:
  Optimisation(JobContext& context, v1::Job& job)
      : spec_(job.spec().optimize()),
        original_(job.spec().code().hash()),
        result_(*job.mutable_optimize()),
        steps_(context, job, spec_.stop().has_time() ? &spec_.stop().time() : nullptr) {
    result_.set_job_id(job.id());
  }

  bool Run() {
    if (!HasStructure()) return false;
    const v1::SetSource* searched = Search();
    if (searched == nullptr) return false;
    const std::optional<std::string> relabelled = Relabel(*searched);
    if (!relabelled) return false;

    HeldOut held_out(steps_, HeldOutPlan(*searched));
    const auto of_old = held_out.Measure("measuring the old code", original_, kMeasuredBefore);
    if (!of_old) return false;
    const v1::Point& before = *result_.mutable_before() = of_old->point;
    *result_.mutable_before_coverage() = of_old->coverage;
    const bool changed = *relabelled != original_;
    const auto of_new =
        changed ? held_out.Measure("measuring the new code", *relabelled, kMeasuredAfter) : of_old;
    if (!of_new) return false;
    v1::Point after = of_new->point;
    *result_.mutable_after_coverage() = of_new->coverage;
    if (changed && !held_out.widened()) {
      AddWarning({WarningKind::kSearchNotWidened,
                  "the exhaustive search could not be widened, so only fresh impulses guard "
                  "against an overstated gain"},
                 after);
    }

    const bool in_reach =
        std::min(before.check().frame_errors(), after.check().frame_errors()) >= kEnoughErrors;
    if (steps_.spec().revision() == 0 && (in_reach || IsContradicted(after) || before.fer() == 0)) {
      *result_.mutable_before() = Swapped(before);
      after = Swapped(after);
    }
    Conclude(steps_.context(), original_, *relabelled, after, unchanged_, result_);
    return true;
  }

  const v1::SetSource* Search() { return SearchGraph(steps_, "search", OwnSearch()); }

 private:
  SearchPlan OwnSearch() const {
    SearchPlan plan{
        .oscillating = spec_.oscillating(), .effort = steps_.effort(), .deadline = kSearched};
    if (spec_.has_max_a()) plan.max_a = spec_.max_a();
    if (spec_.has_max_b()) plan.max_b = spec_.max_b();
    return plan;
  }

  HeldOut::Plan HeldOutPlan(const v1::SetSource& trained_on) const {
    // New labels fail on rarer sets, which take more impulses to find.
    constexpr double kListingEffort = 1.5;
    const bool by_list = steps_.spec().revision() == 0;
    SearchPlan search = OwnSearch();
    search.oscillating =
        spec_.oscillating() || (by_list ? IsFlash(spec_.channel())
                                        : TrapsInOscillatingSets(spec_.channel(), spec_.decoder()));
    search.deadline = kSearchedWider;
    return {.channel = spec_.channel(),
            .decoder = spec_.decoder(),
            .trained_on = &trained_on,
            .trained_on_oscillating = spec_.oscillating(),
            .search = search,
            .search_start = kRelabelled,
            .listing = {.oscillating = search.oscillating,
                        .range_given = spec_.has_max_a(),
                        .effort = kListingEffort * steps_.effort()},
            .method = by_list ? v1::EstimateSpec::LIST : v1::EstimateSpec::AUTO,
            .sampling = {.precision = spec_.precision()},
            .check = spec_.stop(),
            .check_time = kEachCheck,
            .first_stream = streams_ + 1};
  }

  // Refuses early what the label search would refuse later. False while it waits.
  bool HasStructure() {
    const v1::SymmetryResult* symmetry = FindSymmetry(steps_, v1::SetsSpec::ALL);
    if (symmetry == nullptr) return false;
    const bool both = spec_.structure() == v1::OptimizeSpec::BOTH;
    if ((both || spec_.structure() == v1::OptimizeSpec::CIRCULANT) &&
        symmetry->info().circulant() == 1) {
      Refuse("structure: the matrix is not made of circulants");
    }
    if ((both || spec_.structure() == v1::OptimizeSpec::COUPLED) &&
        symmetry->info().positions() == 1) {
      Refuse("structure: the matrix is not a coupled chain");
    }
    return true;
  }

  // Each call has noise of its own. Nothing while the channel is being prepared.
  std::optional<v1::Experiment> FreshExperiment(const std::string& code) {
    const auto channel = ResolvePoint(steps_.context(), spec_.channel(), 0, code);
    if (!channel) return std::nullopt;
    return MakeExperiment(code, *channel, spec_.decoder(), steps_.spec().seed(), ++streams_);
  }

  const WordLists* List(const std::string& name, const std::string& code,
                        const v1::SetSource& searched) {
    steps_.set_heading(name);
    const std::optional<v1::Experiment> impulses = FreshExperiment(code);
    if (!impulses) return nullptr;
    return ListWords(steps_, name + " words", *impulses, searched,
                     {.oscillating = spec_.oscillating(),
                      .range_given = spec_.has_max_a(),
                      .effort = steps_.effort()});
  }

  v1::Point Summary(const Sampled& sampled, const v1::Experiment& experiment) const {
    return SummariseEstimate(sampled, *steps_.context().GetCode(experiment.code()), spec_.channel(),
                             experiment);
  }

  std::optional<std::string> Relabel(const v1::SetSource& searched) {
    Relabelling relabelling(steps_);
    std::string code = original_;
    const double span = (kRelabelled - kSearched) / spec_.rounds();
    for (int round = 0; round < spec_.rounds(); ++round) {
      const std::string name = absl::StrFormat("round %d of %d", round + 1, spec_.rounds());
      const WordLists* lists = List(name, code, searched);
      if (lists == nullptr) return std::nullopt;
      *result_.mutable_optimized_against() = lists->coverage;
      const v1::Experiment experiment = *FreshExperiment(code);
      const auto in_task =
          static_cast<double>(TrialsInTask(*steps_.context().GetCode(code), experiment));
      const auto trials = static_cast<uint64_t>(kRoundTasks * steps_.effort() * in_task) + 1;
      const Sampled sampled =
          SampleFloor(steps_, name + " trials", experiment, *lists,
                      {kRoundPrecision, trials, kSearched + (round + 0.45) * span});
      if (!sampled.done()) return std::nullopt;
      if (sampled.tally.failures.squares <= 0) {
        unchanged_ =
            lists->classes.empty() ? v1::OptimizeResult::NO_SETS : v1::OptimizeResult::NO_FAILURES;
        break;
      }
      // A search for labels that has begun is never thrown away, so none begins too late.
      const bool late = steps_.spec().revision() > 0 && code != original_ &&
                        steps_.FractionAtStart(name + " labels") > kRelabelled;
      if (late) break;
      const auto outcome =
          relabelling.Next(name + " labels", experiment, *lists, sampled.tally, kSearchedWider);
      if (!outcome) return std::nullopt;
      if (outcome->code == code) break;
      v1::Round& report = *result_.add_rounds() = outcome->round;
      *report.mutable_measured() = Summary(sampled, experiment);
      result_.set_sets_removed(outcome->removed_in_all);
      result_.set_sets_not_removed(report.sets_not_removed());
      code = outcome->code;
    }
    return code;
  }

  const v1::OptimizeSpec& spec_;
  const std::string& original_;
  v1::OptimizeResult& result_;
  JobSteps steps_;
  uint32_t streams_ = 0;
  v1::OptimizeResult::Unchanged unchanged_ = v1::OptimizeResult::NO_BETTER_LABELS;
};

}  // namespace

bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job) {
  return Optimisation(context, job).Run();
}

const v1::SetSource* TrainingSets(JobContext& context, v1::Job& job) {
  if (job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION) return nullptr;
  return Optimisation(context, job).Search();
}

}  // namespace subfloor
