#include "server/jobs/optimize/two_curves.h"

#include "common/estimate/cost.h"
#include "common/estimate/curve_points.h"
#include "common/estimate/tuning.h"
#include "common/wire/channels/channel_table.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/experiment.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/probe.h"
#include "server/jobs/measurement.h"

namespace subfloor {

bool CompareCurves(JobSteps& steps, MeasuredCode before, MeasuredCode after, int most_points,
                   double part, v1::OptimizeResult& result) {
  constexpr uint32_t kProbeStream = 3000;
  // A tenth in the FER of a waterfall is a few thousandths of a decibel.
  constexpr double kPrecisionOfWaterfall = 0.1;
  constexpr double kPrecisionBelow = 0.4;
  const v1::OptimizeSpec& spec = steps.spec().optimize();
  const std::optional<ChannelAxis> axis = AxisOf(spec.channel());
  // A device that is taken as it is has no other points.
  if (!axis || SweepValues(spec.channel()).empty()) return true;
  // The job's point keeps its number, since points are remembered by theirs.
  v1::ChannelSpec channel = spec.channel();
  for (const Sweep& sweep : Sweeps()) SetSweep(sweep, {}, channel);
  std::vector<double> values = {SweepValue(result.before(), axis->sweep).value_or(0)};
  const auto add_place = [&](double value) {
    values.push_back(value);
    SetSweep(axis->sweep, values, channel);
    return static_cast<int>(values.size()) - 1;
  };

  const std::shared_ptr<const Code> code = steps.context().GetCode(before.hash);
  CurvePoints curve({axis->low, axis->high, axis->sweep.in_db}, code->sent() * code->field().bits(),
                    0);
  steps.set_heading("looking for the waterfall");
  int passes = 0;
  while (curve.probing()) {
    const int index = add_place(*curve.next());
    const auto point = ResolvePoint(steps.context(), channel, index, before.hash);
    if (!point) return false;
    passes = point->recording().passes();
    const v1::Experiment probe =
        MakeExperiment(before.hash, *point, spec.decoder(), steps.spec().seed(), kProbeStream);
    if (!Probe(steps, absl::StrFormat("probe/%d", index), HUGE_VAL, probe, curve)) return false;
  }

  // Without a limit, each point gets what one of an estimate's curve does.
  const double seconds = steps.limit() || steps.work()
                             ? part * steps.planned_seconds()
                             : most_points * tuning::kSecondsForCurvePoint;
  const std::vector<double> places =
      curve.Towards(values[0], CountComparedPoints(result.before().fer(), seconds,
                                                   CostOf(*code, DecoderOf(spec.decoder()), passes),
                                                   most_points));
  const double in_all = 2.0 * static_cast<double>(places.size());
  for (double left = in_all; const double place : places) {
    const int index = add_place(place);
    // Given little time, an estimate might rest on the list alone, which cannot judge a waterfall.
    const bool at_top = left == in_all;
    const GroupPlan plan{.channel = channel,
                         .method = at_top ? v1::EstimateSpec::SIMULATION : v1::EstimateSpec::AUTO,
                         .work = steps.work() ? WorkOfPart(steps, part / in_all) : std::nullopt,
                         .least_time = part / 2 / in_all};
    for (const auto& [age, of, points] : {std::tuple("old", before, result.mutable_before_curve()),
                                          std::tuple("new", after, result.mutable_after_curve())}) {
      const std::string key =
          absl::StrFormat("curve/%d/%d", index, points == result.mutable_after_curve());
      GroupPlan own = plan;
      own.deadline = std::lerp(steps.FractionAtStart(key), 1, 1 / left--);
      const std::optional<v1::Point> point = of.held_out.MeasureElsewhere(
          key, absl::StrFormat("the %s code at %g", age, place), of.hash, index,
          at_top ? kPrecisionOfWaterfall : kPrecisionBelow, own);
      if (!point) return false;
      *points->Add() = *point;
    }
    if (IsClearlyWorse(RateOf(*result.before_curve().rbegin()),
                       RateOf(*result.after_curve().rbegin())))
      result.set_waterfall_is_worse(true);
  }
  return true;
}

}  // namespace subfloor
