// Rounds of estimating the floor and changing the code against its causes. The gain is then
// measured afresh for both codes: a new search, new impulses and new noise. On the list that the
// labels were chosen against, a gain would be true by construction.
#include "common/text/numbers.h"
#include "common/wire/warnings.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/gain/conclusion.h"
#include "server/jobs/gain/gain_measurement.h"
#include "server/jobs/gain/other_places.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/optimize/regraphing.h"
#include "server/jobs/optimize/relabelling.h"
#include "server/jobs/optimize/rounds.h"

namespace subfloor {
namespace {

// The deadlines of the stages that change the code. Measuring it gets all that they leave.
struct Timetable {
  double graph;
  double searched;
  double labels;
};
// The parts of the job for the searches of that measurement, and for the other places.
constexpr double kForSearches = 0.06;
constexpr double kForCurves = 0.08;
constexpr double kForCleaner = 0.04;

constexpr uint32_t kGainStream = 200;
constexpr uint32_t kGraphStream = 10'000;
constexpr uint32_t kLabelStream = 30'000;

Timetable TimetableWithGain(const v1::JobSpec& job) {
  if (!ChangesGraph(job.optimize())) return {0, 0.05, 0.45};
  if (!ChangesLabels(job.optimize())) return {0.55, 0.55, 0.55};
  return {0.26, 0.3, 0.55};
}

Timetable TimetableWithoutGain(const v1::JobSpec& job) {
  const auto [graph, searched, labels] = TimetableWithGain(job);
  return {graph / labels, searched / labels, 1};
}

class Optimisation {
 public:
  Optimisation(JobContext& context, v1::Job& job, const Timetable& times)
      : spec_(job.spec().optimize()),
        original_(job.spec().code().hash()),
        result_(*job.mutable_optimize()),
        times_(times),
        steps_(context, job, spec_.stop().has_time() ? &spec_.stop().time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        spending_(steps_) {
    result_.set_job_id(job.id());
    // A code of up to about 2,500 edges then takes about a minute, and a long one up to ten.
    steps_.set_usual_effort(std::clamp(context.GetCode(original_)->edges() / 20'000.0, 0.1, 1.0));
  }

  // The new code, or nothing while it waits.
  std::optional<std::string> Change() {
    if (ChangesLabels(spec_) && !HasStructure(steps_, original_)) return std::nullopt;
    graph_ = ChangesGraph(spec_) ? ImproveGraph() : original_;
    if (!graph_ || !ChangesLabels(spec_)) return graph_;
    if ((trained_on_ = SetsForLabels(*graph_)) == nullptr) return std::nullopt;
    spending_.Add(SecondsOfSearch(steps_, "search"));
    Relabelling labels(steps_, *graph_, SearchOfSpec(steps_, times_.searched));
    return RunRounds(steps_, spending_, labels, {times_.searched, times_.labels, kLabelStream},
                     *graph_, result_);
  }

  bool Run() {
    const std::optional<std::string> changed = Change();
    if (!changed) return false;
    const double start = steps_.FractionAtStart("gain");
    HeldOut of_new(steps_, HeldOutPlan(trained_on_, "", start));
    HeldOut of_old(steps_, HeldOutPlan(nullptr, "old/", start));
    return Measure({original_, graph_ == original_ ? &of_new : &of_old}, {*changed, &of_new});
  }

  // Of a finished job.
  const v1::SetSource* TrainedOn() {
    const bool undone = ChangesGraph(spec_) && result_.code_hash() == original_;
    return ChangesLabels(spec_) && !undone ? SetsForLabels(result_.code_hash()) : nullptr;
  }

 private:
  std::optional<std::string> ImproveGraph() {
    Regraphing graph(steps_);
    result_.set_kept(FormatIntegerList(graph.change().kept));
    if (graph.change().circulant > 1) result_.set_circulant(graph.change().circulant);
    return RunRounds(steps_, spending_, graph, {0, times_.graph, kGraphStream}, original_, result_);
  }

  const v1::SetSource* SetsForLabels(const std::string& code) {
    return SearchGraph(steps_, "search", code, SearchOfSpec(steps_, times_.searched));
  }

  HeldOut::Plan HeldOutPlan(const v1::SetSource* trained_on, const std::string& graph,
                            double start) const {
    // A new code fails on rarer sets, which take more impulses to find.
    constexpr double kListingEffort = 1.5;
    SearchPlan search = SearchOfSpec(steps_, start + kForSearches);
    search.oscillating =
        spec_.oscillating() || TrapsInOscillatingSets(spec_.channel(), spec_.decoder());
    if (trained_on == nullptr) search.max_a.reset();
    return {.trained_on = trained_on,
            .trained_on_oscillating = spec_.oscillating(),
            .search = search,
            .search_start = start,
            .listing = {.oscillating = search.oscillating,
                        .range_given = spec_.has_max_a(),
                        .effort = kListingEffort * steps_.effort()},
            .graph = graph};
  }

  bool Measure(const Subject& old_code, const Subject& new_code) {
    // However far the rounds overran.
    constexpr double kLeastForGain = 0.2;
    constexpr double kMeasured = 1 - kForCurves - kForCleaner;
    const bool changed = new_code.code != original_;
    SideBySide measuring(steps_, "gain", changed ? "measuring both codes" : "measuring the code",
                         spec_.decoder(), kGainStream,
                         changed ? std::vector{old_code, new_code} : std::vector{old_code});
    if (!measuring.List(spec_.channel())) return false;
    spending_.Add(old_code.held_out->seconds());
    if (new_code.held_out != old_code.held_out) spending_.Add(new_code.held_out->seconds());
    const double part = std::max(kLeastForGain, kMeasured - spending_.OfWork());
    std::optional<MeasuredGain> gain =
        MeasureGain(measuring,
                    {.channel = spec_.channel(),
                     .check = spec_.stop(),
                     .work = steps_.work() ? WorkOfPart(steps_, part) : std::nullopt,
                     .deadline = kMeasured,
                     .least_time = kLeastForGain},
                    spec_.precision());
    if (!gain) return false;
    gain->CopyTo(result_);
    v1::Point& after = gain->after;
    if (changed && !new_code.held_out->widened()) {
      AddWarning({WarningKind::kSearchNotWidened,
                  "the exhaustive search could not be widened, so only fresh impulses guard "
                  "against an overstated gain"},
                 after);
    }
    if (!MeasureElsewhere(old_code, new_code, after)) return false;
    Conclude(steps_.context(), original_, new_code.code, after, result_);
    return true;
  }

  bool MeasureElsewhere(const Subject& old_code, const Subject& new_code, const v1::Point& after) {
    constexpr int kMostCurvePoints = 4;
    const v1::Point& before = result_.before();
    const bool returned = new_code.code != original_ && VerdictOf(before, after) != Verdict::kWorse;
    const bool diffuse = IsDiffuse(before) || (returned && IsDiffuse(after));
    const double for_cleaner = diffuse ? kForCleaner : 0;
    OtherPlaces places(steps_, spec_.channel(), spec_.decoder(), before);
    bool done = false;
    const auto measure = [&] {
      if (returned &&
          !places.CompareCurves(old_code, new_code, kMostCurvePoints,
                                kForCurves + kForCleaner - for_cleaner, 1 - for_cleaner))
        return false;
      return done = !diffuse || places.FindWhereSetsDominate(
                                    IsDiffuse(before) ? old_code : new_code,
                                    IsDiffuse(before) ? before : after, for_cleaner, 1);
    };
    if (steps_.GivesUp("elsewhere", measure)) return true;
    if (!done) return false;
    places.curves().CopyTo(result_);
    result_.set_waterfall_is_worse(places.curves().waterfall_is_worse);
    if (places.sets_dominate())
      *result_.mutable_diffuse()->mutable_sets_dominate() = *places.sets_dominate();
    return true;
  }

  const v1::OptimizeSpec& spec_;
  const std::string& original_;
  v1::OptimizeResult& result_;
  Timetable times_;
  JobSteps steps_;
  Spending spending_;
  std::optional<std::string> graph_;  // The code before its labels change.
  const v1::SetSource* trained_on_ = nullptr;
};

}  // namespace

bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job) {
  return Optimisation(context, job, TimetableWithGain(job.spec())).Run();
}

bool ChangeWithoutGain(JobContext& context, v1::Job& job) {
  const std::optional<std::string> changed =
      Optimisation(context, job, TimetableWithoutGain(job.spec())).Change();
  if (changed) job.mutable_optimize()->set_code_hash(*changed);
  return changed.has_value();
}

const v1::SetSource* TrainingSets(JobContext& context, v1::Job& job) {
  if (job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION) return nullptr;
  return Optimisation(context, job, TimetableWithGain(job.spec())).TrainedOn();
}

}  // namespace subfloor
