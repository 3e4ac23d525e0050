#include <absl/strings/str_format.h>
#include <algorithm>
#include <utility>

#include "common/estimate/crossing.h"
#include "common/estimate/curve_points.h"
#include "common/estimate/tuning.h"
#include "common/input_error.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/experiment.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/fed_back.h"
#include "server/jobs/estimate/point_group.h"
#include "server/jobs/estimate/probe.h"
#include "server/jobs/flash_figures.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

// The points of an estimate job.
class CurveEstimation {
 public:
  CurveEstimation(JobContext& context, v1::Job& job)
      : spec_(job.spec().estimate()),
        code_(job.spec().code().hash()),
        result_(*job.mutable_estimate()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        channel_(spec_.channel()),
        group_(steps_, "points",
               {.channel = channel_,
                .method = spec_.method(),
                .trials = spec_.has_trials() ? std::optional(spec_.trials()) : std::nullopt,
                .lists = [this](const std::string& /*code*/) { return Lists(); },
                .feed_back = FeedsBack(spec_),
                .work = steps_.work(),
                .work_of_list =
                    [this] { return SecondsOfSearch(steps_, "search") + Lists()->seconds; }}) {
    result_.set_job_id(job.id());
    result_.mutable_coverage();
  }

  bool Run() {
    const bool ended = spec_.has_cross() || spec_.has_cross_uber() ? RunCrossing()
                       : spec_.has_down_to() ? Descend(spec_.down_to(), spec_.precision(), 0)
                                             : RunSweep();
    for (const int number : shown_) {
      if (std::optional<v1::Point> point = group_.Report(number))
        *result_.add_points() = std::move(*point);
    }
    if (const WordLists* lists = MadeLists()) {
      *result_.mutable_coverage() = lists->coverage;
      result_.mutable_coverage()->set_fed_back_words(group_.FedBackOf(code_).Words());
    }
    result_.set_work(group_.seconds_spent());
    if (crossing_) Report(crossing_->crossing());
    if (const std::optional<int> page = WorstPageOf(channel_, result_.points()))
      result_.set_worst_page(*page);
    return ended;
  }

 private:
  bool RunSweep() {
    // A target may make the later points needless. Otherwise the coordinator holds the tasks of
    // this many.
    const int side_by_side = spec_.has_target_fer() ? PointsInPlace(channel_) : 32;
    const int points = CountPoints(channel_);
    steps_.Announce(kPreparingChannel);
    int ready = 0;
    for (int i = 0; i < points; ++i) ready += ExperimentAt(i, kPlain) ? 1 : 0;
    if (ready < points) return false;
    for (int first = 0; first < points; first += side_by_side) {
      const int end = std::min(points, first + side_by_side);
      for (int i = first; i < end; ++i) AddPoint(i, spec_.precision(), false);
      impulses_at_ = std::max(first, points / 2);
      steps_.set_heading(end > first + 1
                             ? absl::StrFormat("points %d to %d of %d", first + 1, end, points)
                             : absl::StrFormat("point %d of %d (%s)", end, points, NameAt(first)));
      if (!group_.Finish(points - end)) return false;
      if (std::all_of(shown_.begin() + first, shown_.end(),
                      [&](int number) { return MeetsItsTarget(number); }))
        break;
    }
    return true;
  }

  // Nothing while it waits.
  std::optional<double> FerToCross() {
    if (spec_.has_cross()) return spec_.cross();
    steps_.Announce(kPreparingChannel);
    const std::optional<double> bits = BitsOfUber(steps_.context(), channel_, code_);
    if (!bits) return std::nullopt;
    if (spec_.cross_uber() * *bits > 0.5)
      Refuse("cross_uber: %g over %.0f bits is an FER above 0.5", spec_.cross_uber(), *bits);
    return spec_.cross_uber() * *bits;
  }

  bool RunCrossing() {
    // The points on the way down only show where to aim.
    constexpr double kRoughPrecision = 0.5;
    // Each limit takes a point, which takes far longer than a rough one.
    constexpr double kPointsForLimits = 12;
    const std::optional<double> fer = FerToCross();
    if (!fer) return false;
    CrossingSearch& search = crossing_.emplace(OwnAxis(), Bits(), *fer, spec_.precision());
    if (!Descend(*fer, std::max(kRoughPrecision, spec_.precision()), kPointsForLimits))
      return false;
    for (const int number : shown_) search.Add(values_[number], RateOf(*group_.PointAt(number)));
    // The first gets half of what is left. Any later one may take the rest, since a point that is
    // hurried settles nothing.
    double to_come = 1;
    for (auto value = search.Next(); value && group_.CanAfford(SecondsToHoldPoint());
         value = search.Next()) {
      if (!AddPlacedPoint(*value, spec_.precision(), false) ||
          !group_.Finish(std::exchange(to_come, 0)))
        return false;
      search.Accept(*value, RateOf(*group_.PointAt(shown_.back())));
    }
    return true;
  }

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

  void AddPoint(int index, double precision, bool of_curve) {
    shown_.push_back(group_.Add(
        {*ExperimentAt(index, kPlain), *ExperimentAt(index, kTrials), precision, of_curve}));
  }

  // Returns false while its channel is prepared.
  bool AddPlacedPoint(double value, double precision, bool of_curve) {
    const std::optional<int> index = AddPlace(value);
    if (!index) return false;
    AddPoint(*index, precision, of_curve);
    values_.push_back(value);
    impulses_at_ = *index;
    steps_.set_heading(absl::StrFormat("point %d (%s)", shown_.size(), NameAt(*index)));
    return true;
  }

  double SecondsToHoldPoint() const {
    const std::shared_ptr<const Code> code = steps_.context().GetCode(code_);
    return SecondsToHold(CostOf(*code, DecoderOf(spec_.decoder()), channel_.recording().passes()));
  }

  bool FindWaterfall(CurvePoints& curve) {
    // Of the job's time.
    constexpr double kForProbes = 0.7;
    steps_.set_heading("looking for the waterfall");
    while (curve.probing()) {
      const std::optional<int> index = AddPlace(*curve.next());
      if (!index || !Probe(steps_, absl::StrFormat("probe/%d", *index), kForProbes,
                           *ExperimentAt(*index, kProbes), curve))
        return false;
    }
    return true;
  }

  // Finds rough rates at the next few places of the curve, and keeps those that it needs. Returns
  // false while it waits.
  bool ScoutWave(CurvePoints& curve, double precision, double to_come) {
    const std::vector<double> wave = curve.Wave();
    const auto count = static_cast<int>(wave.size());
    for (const double value : wave) {
      if (!AddPlacedPoint(value, precision, true)) return false;
    }
    const auto rough = group_.Scout(count, std::max(0.0, curve.points_left() - count) + to_come);
    if (!rough) return false;
    int number = group_.size() - count;
    for (const bool needed : curve.AcceptWave(*rough)) {
      if (!needed) {
        group_.Drop(number);
        std::erase(shown_, number);
      }
      ++number;
    }
    return true;
  }

  // Picks points from the waterfall down to `fer`, by the rough rates at those before, and then
  // measures them side by side. It leaves work for `to_come` more. Returns whether it has ended.
  bool Descend(double fer, double precision, double to_come) {
    const double to_hold = SecondsToHoldPoint();
    // The runs that a point needs are only a part of its last round.
    const double in_point = tuning::kGrowth * to_hold;
    const bool limited = steps_.limit() || steps_.work();
    CurvePoints curve(OwnAxis(), Bits(), fer,
                      limited ? 2 * steps_.planned_seconds() / in_point : HUGE_VAL);
    if (!FindWaterfall(curve)) return false;
    while (curve.next() && (shown_.empty() || group_.CanAfford(to_hold))) {
      do {
        if (!ScoutWave(curve, precision, to_come)) return false;
      } while (curve.next() && group_.CanAfford(0));
      steps_.set_heading(absl::StrFormat("%d points", shown_.size()));
      // The last may turn out to lie above `fer`, and then needs one to follow it.
      if (!group_.Finish(to_come + 1)) return false;
      const auto last = std::ranges::find_if(shown_, [&](int number) {
        return group_.PointAt(number)->fer() <= fer || MeetsItsTarget(number);
      });
      if (last != shown_.end()) {
        shown_.erase(last + 1, shown_.end());
        break;
      }
      if (!curve.next()) curve.Correct(group_.PointAt(shown_.back())->fer());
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
    if (sweep.name == "wear") AddRawRates(crossing);
  }

  void AddRawRates(v1::Crossing& crossing) const {
    for (const v1::Point& point : result_.points()) {
      if (crossing.has_low() && point.wear() == crossing.low()) crossing.set_rber_low(point.rber());
      if (crossing.has_high() && point.wear() == crossing.high())
        crossing.set_rber_high(point.rber());
    }
    if (!crossing.has_value()) return;
    const double part = (crossing.value() - crossing.low()) / (crossing.high() - crossing.low());
    crossing.set_rber(crossing.rber_low() *
                      std::pow(crossing.rber_high() / crossing.rber_low(), part));
  }

  std::string NameAt(int index) { return PointName(ExperimentAt(index, kPlain)->channel()); }

  std::optional<v1::Experiment> ExperimentAt(int index, EstimateStream stream) {
    const auto channel = ResolvePoint(steps_.context(), channel_, index, code_);
    if (!channel) return std::nullopt;
    return MakeExperiment(code_, *channel, spec_.decoder(), steps_.spec().seed(), stream);
  }

  bool MeetsItsTarget(int number) {
    return spec_.has_target_fer() && MeetsTarget(*group_.PointAt(number), spec_.target_fer());
  }

  // The search and the impulses only start the list, which the failures then add to. Past a short
  // limit they are the same for any, so that a job with a larger one finds its tasks stored.
  double ListEffort() const {
    const double effort = std::min(steps_.usual_effort() / 4, 2 * steps_.effort());
    return std::exp2(std::floor(std::log2(effort)));
  }

  const WordLists*& MadeLists() {
    return steps_.context().Remember("lists", []() -> const WordLists* { return nullptr; });
  }

  // The list is made when a point first needs it.
  const WordLists* Lists() {
    // Of the job's time.
    constexpr double kForSearch = 0.15;
    // At an effort of 1. On an irregular code they find more that matters than the search does.
    constexpr double kImpulseSeconds = 40;
    if (MadeLists() != nullptr) return MadeLists();
    // Labels seldom let a set that failed stand for its images, so the search must then do more.
    const double effort = ListEffort() * (steps_.context().GetCode(code_)->q() == 2 ? 1 : 4);
    SearchPlan search = SearchPlanOf(spec_, effort);
    search.deadline = steps_.FractionAtStart("search") + kForSearch;
    const v1::SetSource* searched = SearchGraph(steps_, "search", code_, search);
    if (searched == nullptr) return nullptr;
    ListPlan listing = ListPlanOf(spec_, effort);
    listing.impulse_seconds = kImpulseSeconds * ListEffort();
    return MadeLists() = ListWords(steps_, "words", *ExperimentAt(impulses_at_, kImpulses),
                                   *searched, listing);
  }

  const v1::EstimateSpec& spec_;
  const std::string& code_;
  v1::EstimateResult& result_;
  JobSteps steps_;
  v1::ChannelSpec channel_;  // With the places so far, if the job picks them.
  PointGroup group_;
  std::vector<double> places_;
  std::vector<double> values_;  // Of the group's points, if the job picks them.
  std::vector<int> shown_;      // The group's points that are part of the result.
  int impulses_at_ = 0;
  std::optional<CrossingSearch> crossing_;
};

}  // namespace

bool DriveEstimate(JobContext& context, v1::Job& job) {
  return CurveEstimation(context, job).Run();
}

}  // namespace subfloor
