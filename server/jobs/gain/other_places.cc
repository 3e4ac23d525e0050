#include "server/jobs/gain/other_places.h"

#include "absl/strings/str_format.h"
#include "common/estimate/cost.h"
#include "common/estimate/tuning.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/experiment.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/probe.h"
#include "server/jobs/gain/conclusion.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

constexpr uint32_t kProbeStream = 3000;
constexpr uint32_t kTopStream = 3100;
constexpr uint32_t kCurveStream = 3200;
constexpr uint32_t kCleanerStream = 3300;
// A tenth in the FER of a waterfall is a few thousandths of a decibel.
constexpr double kPrecisionOfWaterfall = 0.1;
constexpr double kPrecisionBelow = 0.4;

Axis PlainAxis(const ChannelAxis& axis) { return {axis.low, axis.high, axis.sweep.in_db}; }

}  // namespace

OtherPlaces::OtherPlaces(JobSteps& steps, const v1::ChannelSpec& channel,
                         const v1::DecoderSpec& decoder, const v1::Point& given)
    : steps_(steps),
      decoder_(decoder),
      given_fer_(given.fer()),
      code_(steps.context().GetCode(steps.spec().code().hash())),
      axis_(SweepValues(channel).empty() ? std::nullopt : AxisOf(channel)),
      channel_(channel) {
  if (!axis_) return;
  for (const Sweep& sweep : Sweeps()) SetSweep(sweep, {}, channel_);
  // The job's point keeps its number, since points are remembered by theirs.
  values_ = {SweepValue(given, axis_->sweep).value_or(0)};
  curve_.emplace(PlainAxis(*axis_), code_->sent() * code_->field().bits(), 0);
}

int OtherPlaces::AddPlace(double value) {
  values_.push_back(value);
  SetSweep(axis_->sweep, values_, channel_);
  return static_cast<int>(values_.size()) - 1;
}

bool OtherPlaces::FindWaterfall() {
  const std::string& code = steps_.spec().code().hash();
  steps_.set_heading("looking for the waterfall");
  while (curve_->probing()) {
    const int index = AddPlace(*curve_->next());
    const auto point = ResolvePoint(steps_.context(), channel_, index, code);
    if (!point) return false;
    passes_ = point->recording().passes();
    const v1::Experiment probe =
        MakeExperiment(code, *point, decoder_, steps_.spec().seed(), kProbeStream);
    if (!Probe(steps_, absl::StrFormat("probe/%d", index), HUGE_VAL, probe, *curve_)) return false;
  }
  return true;
}

std::optional<v1::ChannelPoint> OtherPlaces::InWaterfall(double noisier) {
  if (!FindWaterfall()) return std::nullopt;
  const Axis axis = PlainAxis(*axis_);
  const double value = noisier == 0
                           ? *curve_->next()
                           : axis.ValueNear(axis.PlaceOf(*curve_->next()) - noisier, noisier / 20);
  return ResolvePoint(steps_.context(), channel_, AddPlace(value), steps_.spec().code().hash());
}

bool OtherPlaces::Compare(SideBySide& measuring, std::span<const double> values, double precision) {
  bool ready = true;
  for (const double value : values) {
    // The channels are prepared side by side, and the points are added in order.
    const int place = AddPlace(value);
    ready = ResolvePoint(steps_.context(), channel_, place, steps_.spec().code().hash()) && ready &&
            measuring.Add(place, precision, /*of_curve=*/true);
  }
  PointGroup& group = measuring.group();
  if (!ready || !group.Finish()) return false;
  for (int i = 0; i < group.size(); i += 2) {
    const v1::Point& before = *curves_.before.Add() = *group.Report(i);
    const v1::Point& after = *curves_.after.Add() = *group.Report(i + 1);
    if (IsClearlyWorse(RateOf(before), RateOf(after))) curves_.waterfall_is_worse = true;
  }
  return true;
}

bool OtherPlaces::CompareCurves(const Subject& before, const Subject& after, int most_points,
                                double part, double deadline) {
  if (!axis_) return true;
  if (!FindWaterfall()) return false;
  // A short code without a limit would otherwise get little more than its waterfall.
  const bool limited = steps_.limit() || steps_.work();
  const double seconds =
      std::max(part * steps_.planned_seconds(), limited ? 0 : tuning::kSecondsForCurvePoint / 2);
  const std::vector<double> places = curve_->Towards(
      values_[0], CountComparedPoints(given_fer_, seconds,
                                      CostOf(*code_, DecoderOf(decoder_), passes_), most_points));
  if (places.empty()) return true;
  const double at_top = 1.0 / static_cast<double>(places.size());
  const auto plan = [&](double share) -> GroupPlan {
    return {.channel = channel_,
            .work = WorkOfPart(steps_, share * seconds / steps_.planned_seconds()),
            .deadline = deadline,
            .least_time = share * part / 2};
  };
  // Given little time, an estimate might rest on the list alone, which cannot judge a waterfall.
  GroupPlan plain = plan(at_top);
  plain.method = v1::EstimateSpec::SIMULATION;
  plain.deadline = std::lerp(steps_.FractionAtStart("top"), deadline, at_top);
  SideBySide top(steps_, "top", "both in the waterfall", decoder_, kTopStream, {before, after});
  top.Begin(plain);
  if (!Compare(top, std::span(places).first(1), kPrecisionOfWaterfall)) return false;
  SideBySide below(steps_, "curves", "both curves", decoder_, kCurveStream, {before, after});
  below.Begin(plan(1 - at_top));
  return Compare(below, std::span(places).subspan(1), kPrecisionBelow);
}

// A waterfall gets steeper as it falls, so its diffuse failures fall at least as fast as they have
// so far. The sets' failures fall more slowly, and are measured.
bool OtherPlaces::FindWhereSetsDominate(const Subject& subject, const v1::Point& point, double part,
                                        double deadline) {
  constexpr double kTop = 0.1;
  if (!axis_) return true;
  if (!FindWaterfall()) return false;
  const Axis axis = PlainAxis(*axis_);
  const double place = axis.PlaceOf(values_[0]);
  const double diffuse = point.fer() * DiffusePart(point).share();
  const double decade =
      std::max(DecadeOfWaterfall(code_->sent() * code_->field().bits()),
               (place - axis.PlaceOf(*curve_->next())) / std::max(1.0, std::log10(kTop / diffuse)));
  SideBySide measuring(steps_, "cleaner", "looking for where sets dominate", decoder_,
                       kCleanerStream, {subject});
  measuring.Begin({.channel = channel_,
                   .work = steps_.work() ? WorkOfPart(steps_, part) : std::nullopt,
                   .deadline = deadline,
                   .least_time = part / 2});
  PointGroup& group = measuring.group();
  // Each leaves work for the next, which is needless if it succeeds.
  double to_come = 2;
  for (const double decades : {2.0, 4.0, 8.0}) {
    const double value = axis.ValueNear(place + decades * decade, decade / 4);
    if (axis.PlaceOf(value) <= place || value == values_.back()) break;
    const std::optional<int> number =
        measuring.Add(AddPlace(value), kPrecisionBelow, /*of_curve=*/true);
    if (!number || !group.Finish(to_come-- / 2)) return false;
    const v1::Point cleaner = *group.PointAt(*number);
    const double of_sets = cleaner.fer() * (1 - DiffusePart(cleaner).share());
    const double unseen = cleaner.lower_bound() ? diffuse * std::pow(10, -decades) : 0;
    if (of_sets > 2 * std::max(cleaner.fer() - of_sets, unseen)) {
      sets_dominate_ = *group.Report(*number);
      break;
    }
  }
  return true;
}

}  // namespace subfloor
