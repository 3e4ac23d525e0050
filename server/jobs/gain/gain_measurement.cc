#include "server/jobs/gain/gain_measurement.h"

#include <algorithm>
#include <cmath>

#include "common/estimate/tuning.h"
#include "common/wire/warnings.h"
#include "server/jobs/gain/conclusion.h"

namespace subfloor {
namespace {

// Of its interval, on a log scale.
double WidthOf(const v1::Point& point) {
  return point.fer() > 0 && !point.lower_bound() ? std::log(point.fer_high() / point.fer())
                                                 : HUGE_VAL;
}

}  // namespace

v1::OptimizeResult::ToSettle ToSettle(const v1::Point& before, const v1::Point& after,
                                      double precision, std::array<double, 2> seconds) {
  v1::OptimizeResult::ToSettle settle;
  settle.set_precision(PrecisionToSettle(RateOf(before), RateOf(after), precision));
  const double finer = std::pow(precision / settle.precision(), 2);
  for (size_t i = 0; const v1::Point* point : {&before, &after}) {
    // One that is a lower bound for all its precision may settle in its next round.
    const double again = (point->lower_bound() ? tuning::kGrowth : 1) * seconds[i++];
    settle.set_work(std::max(settle.work(), finer * std::max(again, point->work_wanted())));
  }
  return settle;
}

std::optional<MeasuredGain> MeasureGain(SideBySide& measuring, GroupPlan plan, double precision) {
  plan.for_ratio = true;
  measuring.Begin(std::move(plan));
  PointGroup& group = measuring.group();
  const bool two = measuring.subjects().size() == 2;
  if (!measuring.Add(0, precision) || !group.Finish()) return std::nullopt;
  const auto is_undecided = [&](int first) {
    return two &&
           VerdictOf(*group.PointAt(first), *group.PointAt(first + 1)) == Verdict::kUndecided;
  };
  const auto width = [&](int first) {
    return std::hypot(WidthOf(*group.PointAt(first)), WidthOf(*group.PointAt(first + 1)));
  };
  // There is one more look at most, since each is another chance of a wrong verdict.
  int first = 0;
  if (is_undecided(0) && !group.PointAt(0)->has_work_wanted() &&
      !group.PointAt(1)->has_work_wanted()) {
    const double finer =
        PrecisionToSettle(RateOf(*group.PointAt(0)), RateOf(*group.PointAt(1)), precision);
    if (finer < precision && group.CanAfford(group.seconds_spent())) {
      if (!measuring.Add(0, finer) || !group.Finish()) return std::nullopt;
      if (width(2) < width(0)) {
        first = 2;
        precision = finer;
      }
    }
  }
  MeasuredGain gain{.before = *group.Report(first),
                    .before_coverage = measuring.CoverageOf(measuring.subjects().front()),
                    .after_coverage = measuring.CoverageOf(measuring.subjects().back())};
  gain.after = two ? *group.Report(first + 1) : gain.before;
  if (is_undecided(first)) {
    gain.to_settle = ToSettle(gain.before, gain.after, precision,
                              {group.SecondsAt(first), group.SecondsAt(first + 1)});
  }
  return gain;
}

}  // namespace subfloor
