// Rounds of estimating the floor and changing the code against its causes. The gain is then
// measured afresh for both codes: a new search, new impulses and new noise. On the list that the
// labels were chosen against, a gain would be true by construction.
#include "common/wire/warnings.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/held_out.h"
#include "server/jobs/optimize/conclusion.h"
#include "server/jobs/optimize/graph_change.h"
#include "server/jobs/optimize/graph_rounds.h"
#include "server/jobs/optimize/label_rounds.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/optimize/two_curves.h"

namespace subfloor {
namespace {

// The deadlines of the stages. About half of the time goes to changing the code, and the rest to
// measuring, where the new code gets more since its failures are rarer and more varied.
struct Timetable {
  double graph;
  LabelRounds::Deadlines labels;  // The wider search ends at its overrun.
  double before;
  double after;
};
constexpr double kEachCheck = 0.03;

Timetable TimetableOf(const v1::JobSpec& job) {
  if (!ChangesGraph(job.optimize())) return {0, {0.06, 0.48, 0.56}, 0.63, 0.85};
  if (!ChangesLabels(job.optimize())) return {0.55, {0.55, 0.55, 0.57}, 0.66, 0.87};
  return {0.28, {0.32, 0.56, 0.62}, 0.67, 0.86};
}

class Optimisation {
 public:
  Optimisation(JobContext& context, v1::Job& job)
      : spec_(job.spec().optimize()),
        original_(job.spec().code().hash()),
        result_(*job.mutable_optimize()),
        times_(TimetableOf(job.spec())),
        steps_(context, job, spec_.stop().has_time() ? &spec_.stop().time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        labels_(steps_, times_.labels, result_) {
    result_.set_job_id(job.id());
    // A code of up to about 2,500 edges then takes about a minute, and a long one up to ten.
    steps_.set_usual_effort(std::clamp(context.GetCode(original_)->edges() / 20'000.0, 0.1, 1.0));
  }

  bool Run() {
    if (ChangesLabels(spec_) && !labels_.HasStructure(original_)) return false;
    const std::optional<std::string> graph =
        ChangesGraph(spec_) ? ImproveGraph(steps_, times_.graph, result_) : original_;
    if (!graph) return false;
    std::optional<std::string> changed = graph;
    const v1::SetSource* trained_on = nullptr;
    if (ChangesLabels(spec_)) {
      if ((trained_on = labels_.Search(*graph)) == nullptr) return false;
      if (!(changed = labels_.Run(*graph, *trained_on))) return false;
    }
    HeldOut of_new(steps_, HeldOutPlan(trained_on, "", 0));
    if (*graph == original_) return Measure({original_, of_new}, {*changed, of_new});
    HeldOut of_old(steps_, HeldOutPlan(nullptr, "old/", 100));
    return Measure({original_, of_old}, {*changed, of_new});
  }

  // Of a finished job.
  const v1::SetSource* TrainedOn() {
    const bool undone = ChangesGraph(spec_) && result_.code_hash() == original_;
    return ChangesLabels(spec_) && !undone ? labels_.Search(result_.code_hash()) : nullptr;
  }

 private:
  HeldOut::Plan HeldOutPlan(const v1::SetSource* trained_on, const std::string& graph,
                            uint32_t first_stream) const {
    // A new code fails on rarer sets, which take more impulses to find.
    constexpr double kListingEffort = 1.5;
    SearchPlan search = labels_.OwnSearch();
    search.oscillating =
        spec_.oscillating() || TrapsInOscillatingSets(spec_.channel(), spec_.decoder());
    // A new graph is searched once the old one is measured.
    const bool second = ChangesGraph(spec_) && graph.empty();
    search.deadline =
        second ? times_.before + (times_.after - times_.before) / 3 : times_.labels.overrun;
    if (trained_on == nullptr) search.max_a.reset();
    return {.channel = spec_.channel(),
            .decoder = spec_.decoder(),
            .trained_on = trained_on,
            .trained_on_oscillating = spec_.oscillating(),
            .search = search,
            .search_start = second ? times_.before : times_.labels.relabelled,
            .least_search = kEachCheck,
            .listing = {.oscillating = search.oscillating,
                        .range_given = spec_.has_max_a(),
                        .effort = kListingEffort * steps_.effort()},
            .precision = spec_.precision(),
            .check = spec_.stop(),
            .check_time = kEachCheck,
            .first_stream = labels_.streams() + 1 + first_stream,
            .graph = graph};
  }

  bool Measure(MeasuredCode old_code, MeasuredCode new_code) {
    constexpr int kMostCurvePoints = 4;
    const auto of_old =
        old_code.held_out.Measure("before", "measuring the old code", original_, times_.before,
                                  times_.before + kEachCheck - times_.labels.overrun);
    if (!of_old) return false;
    const v1::Point& before = *result_.mutable_before() = of_old->point;
    *result_.mutable_before_coverage() = of_old->coverage;
    const bool changed = new_code.hash != original_;
    const auto of_new =
        changed ? new_code.held_out.Measure("after", "measuring the new code", new_code.hash,
                                            times_.after, times_.after - times_.before)
                : of_old;
    if (!of_new) return false;
    v1::Point after = of_new->point;
    *result_.mutable_after_coverage() = of_new->coverage;
    if (changed && !new_code.held_out.widened()) {
      AddWarning({WarningKind::kSearchNotWidened,
                  "the exhaustive search could not be widened, so only fresh impulses guard "
                  "against an overstated gain"},
                 after);
    }
    bool compared = !changed || IsWorse(before, after);
    const auto compare = [&] {
      return compared = CompareCurves(steps_, old_code, new_code, kMostCurvePoints,
                                      1 - times_.after - kEachCheck, result_);
    };
    if (!compared && steps_.GivesUp("curves", compare)) {
      result_.clear_before_curve();
      result_.clear_after_curve();
      result_.clear_waterfall_is_worse();
    } else if (!compared) {
      return false;
    }
    Conclude(steps_.context(), original_, new_code.hash, after, result_);
    return true;
  }

  const v1::OptimizeSpec& spec_;
  const std::string& original_;
  v1::OptimizeResult& result_;
  Timetable times_;
  JobSteps steps_;
  LabelRounds labels_;
};

}  // namespace

bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job) {
  return Optimisation(context, job).Run();
}

const v1::SetSource* TrainingSets(JobContext& context, v1::Job& job) {
  if (job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION) return nullptr;
  return Optimisation(context, job).TrainedOn();
}

}  // namespace subfloor
