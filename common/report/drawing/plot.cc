#include "common/report/drawing/plot.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <array>
#include <cmath>

#include "common/report/drawing/axis.h"
#include "common/report/drawing/legend.h"
#include "common/report/drawing/signs.h"

namespace subfloor {
namespace {

constexpr double kLeft = 66;
constexpr double kRight = 506;
constexpr double kTop = 12;
constexpr double kBottom = 322;
constexpr double kLegendTop = 382;
constexpr double kLeastRate = 1e-300;
constexpr const char* kInk = "#222";

// Arrows that start close together spread like a fan, so that none hides another.
class Fan {
 public:
  struct Blade {
    double degrees;
    double length;
  };

  Blade Next(double x, double y, double degrees) {
    constexpr std::array kTurns = {0.0, 36.0, -36.0, 72.0, -72.0};
    const auto near = static_cast<size_t>(std::ranges::count_if(starts_, [&](const Start& start) {
      return start.degrees == degrees && std::abs(start.x - x) < 6 &&
             std::abs(start.y - y) < kArrowLength;
    }));
    starts_.push_back({x, y, degrees});
    const size_t ring = near / kTurns.size();
    return {degrees + kTurns[near % kTurns.size()] - (ring % 2 == 1 ? 18 : 0),
            kArrowLength + (near > 0 ? 3 : 0) + 8 * static_cast<double>(ring)};
  }

 private:
  struct Start {
    double x;
    double y;
    double degrees;
  };

  std::vector<Start> starts_;
};

std::vector<Plot::Guide> GuidesWithin(std::vector<Plot::Guide> guides, const Axis& up) {
  for (Plot::Guide& guide : guides) {
    std::erase_if(guide.marks, [&](const Plot::Mark& mark) {
      return up.Place(mark.rate * 1.001) == kBottom || up.Place(mark.rate / 1.001) == kTop;
    });
  }
  return guides;
}

Markup DrawGuide(const Plot::Guide& guide, bool dashed, const Axis& across, const Axis& up) {
  std::string path;
  for (const Plot::Mark& mark : guide.marks)
    absl::StrAppendFormat(&path, "%c%.1f %.1f", path.empty() ? 'M' : 'L', across.Place(mark.x),
                          up.Place(mark.rate));
  return Markup::Tag("g", {{"class", "guide"}}, Stroke(path, kGrey, 1, dashed));
}

// The guides widen only the horizontal one.
Axis AxisOf(const Plot& plot, bool vertical, const std::vector<Plot::Guide>& guides = {}) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Plot::Guide& guide : guides) {
    for (const Plot::Mark& mark : guide.marks) {
      low = std::min(low, mark.x);
      high = std::max(high, mark.x);
    }
  }
  for (const Plot::Series& series : plot.series) {
    for (const Plot::Mark& mark : series.marks) {
      // An interval that reaches far down is cut at the frame, and a bound needs room for its
      // arrow.
      const double bottom =
          std::max(kLeastRate, mark.rate > 0 ? std::max(mark.low, mark.rate / 30) : mark.high / 3);
      low = std::min(low, vertical ? bottom : mark.x);
      const double top = std::max(mark.high, bottom) * (mark.lower_bound ? 3 : 1);
      high = std::max(high, vertical ? std::min(top, std::max(1.0, mark.high)) : mark.x);
    }
  }
  return vertical ? Axis(low, high, true, true, kBottom, kTop)
                  : Axis(low, high, plot.log_x, false, kLeft, kRight);
}

Markup DrawFrame(const Plot& plot, const Axis& across, const Axis& up) {
  Markup frame;
  for (const double tick : up.ticks()) {
    const double y = up.Place(tick);
    const int power = static_cast<int>(std::lround(std::log10(tick)));
    frame += Stroke(Segment(kLeft, y, kRight, y), "#ddd") +
             Label(kLeft - 6, y + 4, "end",
                   Markup("10") +
                       Markup::Tag("tspan", {{"dy", "-6"}, {"font-size", "10"}},
                                   (power < 0 ? "\u2212" : "") + std::to_string(std::abs(power))));
  }
  for (const double tick : across.ticks()) {
    const double x = across.Place(tick);
    frame += Stroke(Segment(x, kTop, x, kBottom), "#ddd") +
             Label(x, kBottom + 17, "middle", absl::StrFormat("%g", tick + 0.0));
  }
  return frame +
         Stroke(absl::StrFormat("M%g %gH%gV%gH%gZ", kLeft, kTop, kRight, kBottom, kLeft), kInk) +
         Label((kLeft + kRight) / 2, kBottom + 38, "middle", plot.x_label) +
         Markup::Tag("g", {{"transform", "rotate(-90)"}},
                     Label(-(kTop + kBottom) / 2, 16, "middle", plot.y_label));
}

// A line joins each point to the next, and is dashed if either is estimated.
Markup DrawSeries(Plot::Series series, double shift, const Axis& across, const Axis& up, Fan& fan) {
  const char* colour = ColourOf(series.style);
  std::ranges::stable_sort(series.marks, {}, &Plot::Mark::x);

  Markup marks;
  std::array<std::string, 2> paths;
  const Plot::Mark* before = nullptr;
  for (const Plot::Mark& mark : series.marks) {
    const double x = across.Place(mark.x) + shift;
    const double top = up.Place(mark.high);
    if (mark.rate == 0) {
      const Fan::Blade blade = fan.Next(x, top, kDown);
      marks += Markup::Tag("g", {{"class", "bound"}},
                           Markup::Tag("title", {}, absl::StrFormat("below %.1e", mark.high)) +
                               Bound(x, top, blade.degrees, colour, blade.length));
      continue;
    }
    if (!mark.aside && before != nullptr) {
      paths[mark.estimated || before->estimated ? 1 : 0] +=
          Segment(across.Place(before->x) + shift, up.Place(before->rate), x, up.Place(mark.rate));
    }
    if (!mark.aside) before = &mark;
    marks += Markup::Tag(
        "g", {{"class", mark.estimated ? "estimated" : "simulated"}},
        Markup::Tag("title", {},
                    absl::StrFormat("%.2e (%.1e to %.1e)", mark.rate, mark.low, mark.high)) +
            Stroke(absl::StrFormat("M%.1f %.1fh6m-3 0V%.1fm-3 0h6", x - 3, top, up.Place(mark.low)),
                   colour) +
            Marker(x, up.Place(mark.rate), series.style, colour, mark.estimated));
    if (!mark.lower_bound) continue;
    const double start = std::min(top, up.Place(mark.rate) - 4);
    const Fan::Blade blade = fan.Next(x, start, 0);
    marks += Markup::Tag("g", {{"class", "lower-bound"}},
                         Markup::Tag("title", {}, "a lower bound") +
                             Arrow(x, start, blade.degrees, colour, blade.length));
  }
  return Markup::Tag("g", {{"class", "line"}},
                     Stroke(paths[0], colour, 1.5) + Stroke(paths[1], colour, 1.5, true)) +
         marks;
}

// An arrow beside the two marks, and a line of text in the upper corner that the curves leave free.
Markup DrawGain(const Plot& plot, const Plot::Gain& gain, double shift, const Axis& across,
                const Axis& up) {
  const char* colour = ColourOf(gain.style);
  const auto line = static_cast<double>(&gain - plot.gains.data());
  const double y = kTop + 18 + 16 * line;
  const double x = across.Place(gain.x) + shift + (plot.falls ? 10 : -10);
  const double from = up.Place(gain.before);
  const double to = up.Place(gain.after);
  Markup sign =
      Label(plot.falls ? kRight - 8 : kLeft + 8, y, plot.falls ? "end" : "start", gain.text);
  // A shorter one would be a head alone, and look like a bound.
  if (to - from > kArrowLength / 2) sign += Arrow(x, from, kDown, kInk, to - from);
  return Markup::Tag("g", {{"class", "gain"}, {"fill", colour}}, sign);
}

}  // namespace

Markup DrawPlot(const Plot& plot) {
  const Axis up = AxisOf(plot, true);
  const std::vector<Plot::Guide> guides = GuidesWithin(plot.guides, up);
  const Axis across = AxisOf(plot, false, guides);
  const auto count = static_cast<double>(plot.series.size());
  // Series at one and the same place stand side by side.
  const double gap = across.ticks().size() == 1 ? std::min(24.0, 300 / count) : 0;

  Markup inside = Markup::Tag("rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "#fff"}}) +
                  DrawFrame(plot, across, up);
  Fan fan;
  for (double place = (1 - count) / 2; const Plot::Series& series : plot.series) {
    const double shift = gap * place++;
    inside += DrawSeries(series, shift, across, up, fan);
    for (const Plot::Gain& gain : plot.gains) {
      if (gain.style == series.style) inside += DrawGain(plot, gain, shift, across, up);
    }
  }
  for (size_t i = 0; i < guides.size(); ++i) inside += DrawGuide(guides[i], i % 2 == 1, across, up);
  double height = kLegendTop;
  inside += DrawLegend(plot, height);
  if (!plot.description.empty()) inside += Markup::Tag("desc", {}, plot.description);
  return Markup::Tag("svg",
                     {{"xmlns", "http://www.w3.org/2000/svg"},
                      {"viewBox", absl::StrFormat("0 0 %g %g", kPlotWidth, height)},
                      {"width", Pixels(kPlotWidth)},
                      {"height", Pixels(height)},
                      {"role", "img"},
                      {"aria-label", plot.y_label + " against " + plot.x_label},
                      {"font-family", "Helvetica, Arial, sans-serif"},
                      {"font-size", Pixels(kPlotFontSize)},
                      {"fill", kInk}},
                     inside);
}

}  // namespace subfloor
