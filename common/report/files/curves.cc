#include "common/report/files/curves.h"

#include <algorithm>
#include <map>

#include "common/input_error.h"
#include "common/report/kinds/summary.h"
#include "common/text/words.h"
#include "common/wire/channels/channel.h"

namespace subfloor {
namespace {

// Flash goes by wear only if every job with a wear was swept by it.
std::pair<std::string, double> PlaceOf(const v1::Point& point, bool by_wear) {
  const auto [sweep, value] =
      point.has_wear() && !by_wear ? SweepPlace{kRberSweep, point.rber()} : SweepPlaceOf(point);
  return {std::string(sweep.title), value};
}

// The shortest of its names that no curve of another job has.
std::string LabelOf(const Curve& curve, const std::vector<Curve>& all) {
  const auto name = [](const Curve& of, int detail) {
    const v1::Job& job = *of.job;
    std::string text = job.spec().name().empty() ? SubjectOf(job) : job.spec().name();
    if (detail > 0) text += ", " + (detail == 1 ? KindOf(job) : "job " + job.id());
    return of.part.empty() ? text : text + ": " + of.part;
  };
  if (!curve.part.empty() && all.front().job == all.back().job) return curve.part;
  int detail = 0;
  while (detail < 2 && std::ranges::any_of(all, [&](const Curve& other) {
           return other.job != curve.job && name(other, detail) == name(curve, detail);
         }))
    ++detail;
  return name(curve, detail);
}

void Relabel(const std::vector<v1::Job>& jobs, const std::vector<std::string>& labels,
             std::vector<Curve>& curves) {
  if (labels.size() != curves.size() && labels.size() != jobs.size()) {
    std::string present;
    for (const Curve& curve : curves)
      present += (present.empty() ? ": " : ", ") + Quote(curve.label);
    Refuse("--label: %d given; give one for each of the %d jobs, or for each of their %d curves%s",
           labels.size(), jobs.size(), curves.size(), present);
  }
  for (const std::string& label : labels) {
    if (Trim(label).empty()) Refuse("--label: one is empty");
    if (std::ranges::count(labels, label) > 1) Refuse("--label: %s is given twice", Quote(label));
  }
  for (size_t i = 0; Curve & curve : curves) {
    curve.label =
        labels.size() == curves.size()
            ? labels[i++]
            : labels[curve.job - jobs.data()] + (curve.part.empty() ? "" : ": ") + curve.part;
  }
}

// Only the curve after a job's change has one.
std::optional<Plot::Gain> GainOf(const Curve& curve, size_t style, bool by_wear) {
  if (curve.part != "after") return std::nullopt;
  const Summary summary = SummaryOf(*curve.job);
  if (summary.gain.empty()) return std::nullopt;
  const v1::Point& before = summary.points[0].second;
  const v1::Point& after = summary.points[1].second;
  return Plot::Gain{style, PlaceOf(after, by_wear).second, before.fer(),
                    after.fer() > 0 ? after.fer() : after.fer_high(),
                    "Gain at " + FormatPlace(after) + ": " + summary.gain};
}

}  // namespace

std::vector<Curve> CurvesOf(const std::vector<v1::Job>& jobs,
                            const std::vector<std::string>& labels) {
  std::vector<Curve> curves;
  for (const v1::Job& job : jobs) {
    const Summary summary = SummaryOf(job);
    const bool sweep = summary.sweep;
    const bool by_page = sweep && summary.channel->page() == kAllPages;
    const auto first = std::ssize(curves);
    for (const auto& [label, point] : summary.points) {
      const std::string part =
          by_page ? "page " + std::to_string(point.page()) : (sweep ? "" : label);
      auto curve = std::ranges::find(curves.begin() + first, curves.end(), part, &Curve::part);
      if (!sweep || curve == curves.end()) curve = curves.insert(curves.end(), {&job, part});
      for (const auto& [of, leading] : summary.leading) {
        if (of == label) curve->points.push_back(leading);
      }
      curve->points.push_back(point);
      if (!HasSecondOpinion(point)) continue;
      curve->checks.insert(curve->points.size());
      curve->points.push_back(point.check());
    }
  }
  for (Curve& curve : curves) curve.label = LabelOf(curve, curves);
  if (!labels.empty()) Relabel(jobs, labels, curves);
  return curves;
}

Plot::Mark MarkOf(const v1::Point& point, Rate rate, double x) {
  if (rate == Rate::kBer)
    return {
        x, point.ber(), point.ber_low(), point.ber_high(), point.estimated(), point.lower_bound()};
  if (rate == Rate::kUber)
    return {x,
            point.uber(),
            point.uber_low(),
            point.uber_high(),
            point.estimated(),
            point.lower_bound()};
  return {
      x, point.fer(), point.fer_low(), point.fer_high(), point.estimated(), point.lower_bound()};
}

std::vector<Plot> PlotsOf(const std::vector<Curve>& curves, Rate rate) {
  static const std::map<Rate, std::string> kNames = {
      {Rate::kFer, "Frame error rate"}, {Rate::kBer, "Bit error rate"}, {Rate::kUber, "UBER"}};
  const bool by_wear = std::ranges::all_of(curves, [](const Curve& curve) {
    const v1::Point& point = curve.points.front();
    return SweepPlaceOf(point).sweep.in_db || point.has_sigma() || point.has_erasure() ||
           !SummaryOf(*curve.job).channel->wear().empty();
  });
  std::map<std::string, Plot> by_axis;
  for (const Curve& curve : curves) {
    Plot::Series series{curve.label, static_cast<size_t>(&curve - curves.data()), {}};
    for (size_t i = 0; const v1::Point& point : curve.points) {
      Plot::Mark mark = MarkOf(point, rate, PlaceOf(point, by_wear).second);
      mark.aside = curve.checks.contains(i++);
      // The short simulation beside an estimate says nothing when it saw no failure.
      if (mark.aside ? mark.rate > 0 : mark.high > 0) series.marks.push_back(mark);
    }
    if (series.marks.empty()) continue;
    const std::string axis = PlaceOf(curve.points.front(), by_wear).first;
    Plot& plot =
        by_axis.try_emplace(axis, Plot{axis, kNames.at(rate), axis == kRberSweep.title, {}})
            .first->second;
    plot.log_x = plot.log_x && std::ranges::all_of(
                                   series.marks, [](const Plot::Mark& mark) { return mark.x > 0; });
    plot.falls = SweepPlaceOf(curve.points.front()).sweep.in_db;
    if (const auto gain = GainOf(curve, series.style, by_wear); gain && rate == Rate::kFer)
      plot.gains.push_back(*gain);
    plot.series.push_back(std::move(series));
  }
  std::vector<Plot> plots;
  plots.reserve(by_axis.size());
  for (auto& [axis, plot] : by_axis) plots.push_back(std::move(plot));
  return plots;
}

}  // namespace subfloor
