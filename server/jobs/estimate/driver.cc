#include <absl/strings/str_format.h>
#include <algorithm>
#include <utility>

#include "common/estimate/crossing.h"
#include "common/estimate/curve_points.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/whole_point.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

// The points of an estimate job, one after another.
class CurveEstimation {
 public:
  CurveEstimation(JobContext& context, v1::Job& job)
      : spec_(job.spec().estimate()),
        code_(job.spec().code().hash()),
        result_(*job.mutable_estimate()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr),
        channel_(spec_.channel()) {
    result_.set_job_id(job.id());
    result_.mutable_coverage();
  }

  bool RunSweep() {
    const int points = CountPoints(channel_);
    steps_.Announce(kPreparingChannel);
    int ready = 0;
    for (int i = 0; i < points; ++i) ready += ExperimentAt(i, kPlain) ? 1 : 0;
    if (ready < points) return false;
    for (int i = 0; i < points; ++i) {
      if (!Measure(absl::StrFormat("point %d of %d", i + 1, points), i,
                   {.impulses_at = std::max(i, points / 2),
                    .points_left = 1.0 * (points - i),
                    .precision = spec_.precision()}))
        return false;
      if (MetTarget()) break;
    }
    return true;
  }

  bool RunCurve() {
    return Descend(spec_.down_to(), spec_.precision(), 0, [](double /*value*/) {});
  }

  bool RunCrossing() {
    // The points on the way down only show where to aim.
    constexpr double kRoughPrecision = 0.5;
    // Each limit takes a point, which takes longer than a rough one.
    constexpr double kPointsForLimits = 4;
    CrossingSearch search(OwnAxis(), Bits(), spec_.cross(), spec_.precision());
    bool ended =
        Descend(spec_.cross(), std::max(kRoughPrecision, spec_.precision()), kPointsForLimits,
                [&](double value) { search.Add(value, RateOf(LastPoint())); });
    // The first gets half of the time. Any later one may take the rest, since a point that is
    // hurried settles nothing.
    double points_left = 2;
    for (auto value = search.Next(); ended && value; value = search.Next()) {
      const std::optional<int> index = AddPlace(*value);
      if (index && OutOfTime(*index)) break;
      ended = index && Measure(NextNumber(), *index,
                               {.impulses_at = *index,
                                .points_left = std::exchange(points_left, 1),
                                .precision = spec_.precision()});
      if (ended) search.Accept(*value, RateOf(LastPoint()));
    }
    Report(search.crossing());
    return ended;
  }

 private:
  struct Effort {
    int impulses_at;  // The index of the place where the list is made, if this point needs one
                      // first.
    double points_left;
    double precision;
    bool of_curve = false;
  };

  Axis OwnAxis() const {
    const ChannelAxis axis = *AxisOf(spec_.channel());
    return {axis.low, axis.high, axis.sweep.in_db};
  }

  int Bits() const {
    const std::shared_ptr<const Code> code = steps_.context().GetCode(code_);
    return code->sent() * code->field().bits();
  }

  // Returns the index of a place that the job has picked, or nothing while its channel is prepared.
  std::optional<int> AddPlace(double value) {
    const auto index = static_cast<int>(places_.size());
    places_.push_back(value);
    SetSweep(AxisOf(spec_.channel())->sweep, places_, channel_);
    steps_.Announce(kPreparingChannel);
    return ExperimentAt(index, kPlain) ? std::optional(index) : std::nullopt;
  }

  bool OutOfTime(int index) {
    return !result_.points().empty() &&
           steps_.FractionAtStart(absl::StrFormat("next/%d", index)) >= 1;
  }

  // Finds the waterfall, and picks points until the rate is down to `fer`. It leaves time for
  // `points_after` more. Returns whether it has ended.
  bool Descend(double fer, double precision, double points_after,
               const std::function<void(double value)>& on_final) {
    for (CurvePoints curve(OwnAxis(), Bits(), fer); curve.next();) {
      steps_.set_heading(curve.probing() ? "looking for the waterfall" : "");
      const std::optional<int> index = AddPlace(*curve.next());
      if (!index) return false;
      if (curve.probing()) {
        // Of the job's time.
        constexpr double kForProbes = 0.7;
        if (!Probe(steps_, absl::StrFormat("probe/%d", *index), kForProbes,
                   *ExperimentAt(*index, kProbes), curve))
          return false;
        continue;
      }
      if (OutOfTime(*index)) break;
      if (!Measure(NextNumber(), *index,
                   {.impulses_at = *index,
                    .points_left = curve.points_left() + points_after,
                    .precision = precision,
                    .of_curve = true}))
        return false;
      on_final(*curve.next());
      if (MetTarget()) break;
      curve.Accept(LastPoint().fer());
    }
    return true;
  }

  // Also puts the points in the order of the curve.
  void Report(const CrossingSearch::Crossing& found) {
    const Sweep sweep = AxisOf(spec_.channel())->sweep;
    v1::Crossing& crossing = *result_.mutable_crossing();
    crossing.set_sweep(std::string(sweep.name));
    if (found.value) crossing.set_value(*found.value);
    const auto [low, high] = sweep.larger_is_noisier ? std::pair(found.cleaner, found.noisier)
                                                     : std::pair(found.noisier, found.cleaner);
    if (low) crossing.set_low(*low);
    if (high) crossing.set_high(*high);
    const auto place = [&, axis = OwnAxis()](const v1::Point* point) {
      return axis.PlaceOf(SweepValue(*point, sweep).value());
    };
    auto& points = *result_.mutable_points();
    std::stable_sort(points.pointer_begin(), points.pointer_end(),
                     [&](const v1::Point* x, const v1::Point* y) { return place(x) < place(y); });
  }

  const v1::Point& LastPoint() const { return *result_.points().rbegin(); }
  std::string NextNumber() const { return absl::StrFormat("point %d", result_.points_size() + 1); }

  std::optional<v1::Experiment> ExperimentAt(int index, EstimateStream stream) {
    const auto channel = ResolvePoint(steps_.context(), channel_, index, code_);
    if (!channel) return std::nullopt;
    return MakeExperiment(code_, *channel, spec_.decoder(), steps_.spec().seed(), stream);
  }

  bool MetTarget() const {
    return spec_.has_target_fer() && MeetsTarget(LastPoint(), spec_.target_fer());
  }

  // The list is made when a point first needs it, with impulses at the place `index`.
  const WordLists* Lists(int index) {
    // Of the job's time.
    constexpr double kForSearch = 0.15;
    if (lists_ != nullptr) return lists_;
    SearchPlan search = SearchPlanOf(spec_, steps_.effort());
    search.deadline = steps_.FractionAtStart("search") + kForSearch;
    const v1::SetSource* searched = SearchGraph(steps_, "search", code_, search);
    if (searched == nullptr) return nullptr;
    lists_ = ListWords(steps_, "words", *ExperimentAt(index, kImpulses), *searched,
                       ListPlanOf(spec_, steps_.effort()));
    if (lists_ != nullptr) *result_.mutable_coverage() = lists_->coverage;
    return lists_;
  }

  // Adds the point, and returns whether it is final.
  bool Measure(const std::string& number, int index, const Effort& effort) {
    PointPlan plan{.channel = channel_,
                   .plain = *ExperimentAt(index, kPlain),
                   .biased = *ExperimentAt(index, kTrials),
                   .method = spec_.method(),
                   .precision = effort.precision,
                   .trials = SamplingPlanOf(spec_).trials,
                   .lists = [&] { return Lists(effort.impulses_at); },
                   .points_left = effort.points_left,
                   .of_curve = effort.of_curve};
    steps_.set_heading(absl::StrFormat("%s (%s)", number, PointName(plan.plain.channel())));
    const std::optional<v1::Point> point =
        EstimatePoint(steps_, absl::StrFormat("point/%d", index), plan);
    if (point) *result_.add_points() = *point;
    return IsFinal(point);
  }

  const v1::EstimateSpec& spec_;
  const std::string& code_;
  v1::EstimateResult& result_;
  JobSteps steps_;
  v1::ChannelSpec channel_;  // With the places so far, if the job picks them.
  std::vector<double> places_;
  const WordLists* lists_ = nullptr;
};

}  // namespace

bool DriveEstimate(JobContext& context, v1::Job& job) {
  if (job.spec().estimate().method() == v1::EstimateSpec::LIST)
    return DriveEstimateByList(context, job);
  CurveEstimation estimation(context, job);
  if (job.spec().estimate().has_cross()) return estimation.RunCrossing();
  return job.spec().estimate().has_down_to() ? estimation.RunCurve() : estimation.RunSweep();
}

}  // namespace subfloor
