// Rounds of estimating the floor and relabelling against its causes. The gain is then measured
// afresh for both codes: a wider search, new impulses and new noise. On the list that the labels
// were chosen against, a gain would be true by construction.
#include "absl/strings/str_format.h"
#include "common/input_error.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/drivers.h"
#include "server/jobs/estimated_point.h"
#include "server/jobs/gain.h"
#include "server/jobs/measurement.h"
#include "server/jobs/relabelling.h"
#include "server/jobs/set_search.h"

namespace subfloor {
namespace {

// The shares of the job's time by which the stages end.
constexpr double kSearched = 0.08;
constexpr double kRelabelled = 0.56;
constexpr double kSearchedWider = 0.68;
constexpr double kMeasuredBefore = 0.79;
constexpr double kMeasuredAfter = 0.96;
constexpr double kEachCheck = 0.03;
constexpr double kLeastForMeasuring = 0.08;

constexpr double kWiderEffort = 4;
// A round only has to rank the classes.
constexpr double kRoundPrecision = 0.3;
constexpr double kRoundTasks = 24;
// With this many errors on both sides, plain simulation is the better measurement: it misses
// nothing.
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
    SearchPlan plan{.oscillating = spec_.oscillating(), .effort = steps_.effort(), .by = kSearched};
    if (spec_.has_max_a()) plan.max_a = spec_.max_a();
    if (spec_.has_max_b()) plan.max_b = spec_.max_b();
    const v1::SetSource* narrow = SearchGraph(steps_, "search", plan);
    if (narrow == nullptr) return false;
    const std::optional<std::string> relabelled = Relabel(*narrow);
    if (!relabelled) return false;

    steps_.set_heading("widening the search");
    if (IsFlash(spec_.channel()) && !plan.oscillating) {
      // Labels that were chosen without oscillating sets are still measured with them.
      plan.oscillating = true;
      plan.by = (kRelabelled + kSearchedWider) / 2;
      narrow = SearchGraph(steps_, "oscillating search", plan);
      if (narrow == nullptr) return false;
    }
    plan.max_a.reset();
    if (!narrow->levels().empty()) plan.max_b = narrow->levels(0).range().max_b() + 1;
    plan.effort *= kWiderEffort;
    plan.by = kSearchedWider;
    plan.narrower = narrow;
    const v1::SetSource* wide = SearchGraph(steps_, "wider search", plan);
    if (wide == nullptr) return false;
    std::optional<v1::Point> before = Measure("measuring the old code", original_, *wide,
                                              kMeasuredBefore, *result_.mutable_before_coverage());
    if (!before) return false;
    *result_.mutable_before() = *before;
    std::optional<v1::Point> after = before;
    v1::Coverage coverage = result_.before_coverage();
    if (*relabelled != original_) {
      after = Measure("measuring the new code", *relabelled, *wide, kMeasuredAfter, coverage);
      if (!after) return false;
    }
    *result_.mutable_after_coverage() = coverage;
    if (*relabelled != original_ && wide->SerializeAsString() == narrow->SerializeAsString()) {
      after->add_warnings(
          "the exhaustive search could not be widened, so only fresh impulses guard against an "
          "overstated gain");
    }
    const bool in_reach =
        std::min(before->check().frame_errors(), after->check().frame_errors()) >= kEnoughErrors;
    if (in_reach || IsContradicted(*after) || before->fer() == 0) {
      *result_.mutable_before() = Swapped(*before);
      after = Swapped(*after);
    }
    Conclude(steps_.context(), original_, *relabelled, *after, result_);
    return true;
  }

 private:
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
                        const v1::SetSource& searched, bool oscillating, double effort) {
    steps_.set_heading(name);
    const std::optional<v1::Experiment> impulses = FreshExperiment(code);
    if (!impulses) return nullptr;
    return ListWords(
        steps_, name + " words", *impulses, searched,
        {.oscillating = oscillating, .range_given = spec_.has_max_a(), .effort = effort});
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
      const WordLists* lists = List(name, code, searched, spec_.oscillating(), steps_.effort());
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
      if (sampled.tally.failures.squares <= 0) break;
      // New labels are worth some of the time for measuring them, since without them there is
      // nothing to measure.
      const double by = code == original_ ? kMeasuredBefore : kSearchedWider;
      const auto outcome =
          relabelling.Next(name + " labels", experiment, *lists, sampled.tally, by);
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

  std::optional<v1::Point> Measure(const std::string& name, const std::string& code,
                                   const v1::SetSource& searched, double by,
                                   v1::Coverage& coverage) {
    const bool oscillating = spec_.oscillating() || IsFlash(spec_.channel());
    const WordLists* lists = List(name, code, searched, oscillating, 1.5 * steps_.effort());
    if (lists == nullptr) return std::nullopt;
    coverage = lists->coverage;
    const v1::Experiment experiment = *FreshExperiment(code);
    // Earlier steps may have overrun, and a gain needs both of its measurements.
    by = std::max(by, steps_.ShareAtStart(name) + kLeastForMeasuring);
    const Sampled sampled = SampleFloor(steps_, name + " trials", experiment, *lists,
                                        {.precision = spec_.precision(), .by = by});
    if (!sampled.done()) return std::nullopt;
    v1::Point point = Summary(sampled, experiment);
    if (!CheckBySimulation(steps_, *FreshExperiment(code), spec_.stop(), kEachCheck,
                           spec_.channel(), point)) {
      return std::nullopt;
    }
    return point;
  }

  const v1::OptimizeSpec& spec_;
  const std::string& original_;
  v1::OptimizeResult& result_;
  JobSteps steps_;
  uint32_t streams_ = 0;
};

}  // namespace

bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job) {
  return Optimisation(context, job).Run();
}

}  // namespace subfloor
