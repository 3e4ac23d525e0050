#include "common/report/drawing/plot.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/report/drawing/axis.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr double kWidth = 520;
constexpr double kLeft = 66;
constexpr double kRight = 506;
constexpr double kTop = 12;
constexpr double kBottom = 322;
constexpr double kLegendTop = 382;
constexpr double kLegendLine = 18;
constexpr double kCaptionLine = 13;
constexpr double kLeastRate = 1e-300;
constexpr const char* kInk = "#222";

// Okabe and Ito's colours, which readers with colour blindness can tell apart.
constexpr std::array<const char*, 7> kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                 "#000000", "#e69f00", "#56b4e9"};
// Regular polygons: the corners, and the turn of the first from straight up.
constexpr std::array<std::pair<int, double>, 5> kShapes = {
    {{24, 0}, {4, 0.125}, {3, 0}, {4, 0}, {5, 0}}};

Markup Stroke(const std::string& path, const char* colour, double width = 1, bool dashed = false) {
  return Markup::Tag("path", {{"d", path},
                              {"fill", "none"},
                              {"stroke", colour},
                              {"stroke-width", Pixels(width)},
                              {"stroke-dasharray", dashed ? "5 4" : "none"}});
}

std::string Segment(double x0, double y0, double x1, double y1) {
  return absl::StrFormat("M%.1f %.1fL%.1f %.1f", x0, y0, x1, y1);
}

Markup Label(double x, double y, const char* anchor, const Markup& text) {
  return Markup::Tag("text", {{"x", Pixels(x)}, {"y", Pixels(y)}, {"text-anchor", anchor}}, text);
}

Markup Marker(double x, double y, size_t shape, const char* colour, bool hollow) {
  const auto [corners, turn] = kShapes[shape % kShapes.size()];
  const double radius = corners > 5 ? 3.8 : 5;
  std::string points;
  for (int i = 0; i < corners; ++i) {
    const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(i) / corners);
    absl::StrAppendFormat(&points, "%.1f,%.1f ", x + radius * std::sin(angle),
                          y - radius * std::cos(angle));
  }
  return Markup::Tag("polygon", {{"points", points},
                                 {"fill", hollow ? "#fff" : colour},
                                 {"stroke", colour},
                                 {"stroke-width", "1.4"}});
}

Markup Bound(double x, double y, const char* colour) {
  return Stroke(absl::StrFormat("M%.1f %.1fh10m-5 0v13m-3.5 -5l3.5 5l3.5 -5", x - 5, y), colour,
                1.4);
}

Markup ArrowUp(double x, double y, const char* colour) {
  return Stroke(absl::StrFormat("M%.1f %.1fv-13m-3.5 5l3.5 -5l3.5 5", x, y), colour, 1.4);
}

// Keeps the start and the end, where the names of two curves differ.
std::string Shortened(const std::string& text) {
  constexpr size_t kHalf = 32;
  if (text.size() <= 2 * kHalf + 3) return text;
  const auto boundary = [&](size_t at) {
    while (at > 0 && (text[at] & 0xC0) == 0x80) --at;
    return at;
  };
  return text.substr(0, boundary(kHalf)) + "..." + text.substr(boundary(text.size() - kHalf));
}

// SVG does not break lines itself.
std::vector<std::string> CaptionLines(const Plot& plot) {
  constexpr size_t kLongest = 92;
  std::vector<std::string> lines;
  for (const std::string& caption : plot.captions) {
    lines.emplace_back();
    for (const std::string_view word : Split(caption, " ")) {
      const std::string shown = Shortened(std::string(word));
      if (lines.back().size() + shown.size() >= kLongest) lines.emplace_back();
      lines.back() += shown + " ";
    }
  }
  return lines;
}

std::vector<Plot::Guide> GuidesWithin(std::vector<Plot::Guide> guides, const Axis& up) {
  for (Plot::Guide& guide : guides) {
    std::erase_if(guide.marks, [&](const Plot::Mark& mark) {
      return up.Place(mark.rate * 1.001) == kBottom || up.Place(mark.rate / 1.001) == kTop;
    });
  }
  return guides;
}

Markup DrawGuide(const Plot::Guide& guide, bool dashed, double legend_y, const Axis& across,
                 const Axis& up) {
  std::string path = Segment(kLeft - 1, legend_y, kLeft + 13, legend_y);
  for (const Plot::Mark& mark : guide.marks)
    absl::StrAppendFormat(&path, "%c%.1f %.1f", &mark == guide.marks.data() ? 'M' : 'L',
                          across.Place(mark.x), up.Place(mark.rate));
  return Markup::Tag(
      "g", {{"class", "guide"}},
      Stroke(path, "#666", 1, dashed) + Label(kLeft + 17, legend_y + 4, "start", guide.label));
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
      high = std::max(high, vertical ? std::max(mark.high, bottom) : mark.x);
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
Markup DrawSeries(Plot::Series series, size_t number, double shift, const Axis& across,
                  const Axis& up) {
  const char* colour = kColours[number % kColours.size()];
  std::ranges::stable_sort(series.marks, {}, &Plot::Mark::x);

  Markup marks;
  std::array<std::string, 2> paths;
  const Plot::Mark* before = nullptr;
  for (const Plot::Mark& mark : series.marks) {
    const double x = across.Place(mark.x) + shift;
    const double top = up.Place(mark.high);
    if (mark.rate == 0) {
      marks += Markup::Tag("g", {{"class", "bound"}},
                           Markup::Tag("title", {}, absl::StrFormat("below %.1e", mark.high)) +
                               Bound(x, top, colour));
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
            Marker(x, up.Place(mark.rate), number, colour, mark.estimated));
    if (!mark.lower_bound) continue;
    marks += Markup::Tag("g", {{"class", "lower-bound"}},
                         Markup::Tag("title", {}, "a lower bound") +
                             ArrowUp(x, std::min(top, up.Place(mark.rate) - 4), colour));
  }
  return Markup::Tag("g", {{"class", "line"}},
                     Stroke(paths[0], colour, 1.5) + Stroke(paths[1], colour, 1.5, true)) +
         marks;
}

Markup DrawKey(const Plot& plot, double y) {
  const auto any = [&](const auto& fits) {
    return std::ranges::any_of(plot.series, [&](const Plot::Series& series) {
      return std::ranges::any_of(series.marks, fits);
    });
  };
  Markup key;
  double x = kLeft + 6;
  const auto add = [&](const Markup& sign, const char* meaning, double width) {
    key += sign + Label(x + 11, y + 4, "start", meaning);
    x += width;
  };
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && !mark.estimated; }))
    add(Marker(x, y, 0, "#666", false), "simulated", 82);
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && mark.estimated; }))
    add(Marker(x, y, 0, "#666", true), "estimated", 84);
  if (any([](const Plot::Mark& mark) { return mark.rate == 0; }))
    add(Bound(x, y - 6, "#666"), "nothing failed", 104);
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && mark.lower_bound; }))
    add(ArrowUp(x, y + 6, "#666"), "lower bound", 96);
  add(Stroke(absl::StrFormat("M%.1f %.1fh6m-3 0v12m-3 0h6", x - 3, y - 6), "#666"), "95% interval",
      0);
  return Markup::Tag("g", {{"fill", "#666"}}, key);
}

}  // namespace

Markup DrawPlot(const Plot& plot) {
  const Axis up = AxisOf(plot, true);
  const std::vector<Plot::Guide> guides = GuidesWithin(plot.guides, up);
  const Axis across = AxisOf(plot, false, guides);
  const auto count = static_cast<double>(plot.series.size());
  Markup caption;
  const double key = kLegendTop + kLegendLine * (count + static_cast<double>(guides.size()));
  double height = key + kLegendLine;
  for (const std::string& line : CaptionLines(plot)) {
    caption += Label(12, height + 4, "start", line);
    height += kCaptionLine;
  }
  // Series at one and the same place stand side by side.
  const double gap = across.ticks().size() == 1 ? std::min(24.0, 300 / count) : 0;

  Markup inside = Markup::Tag("rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "#fff"}}) +
                  DrawFrame(plot, across, up);
  for (size_t i = 0; i < plot.series.size(); ++i) {
    const auto place = static_cast<double>(i);
    const double y = kLegendTop + kLegendLine * place;
    const bool estimated = std::ranges::any_of(plot.series[i].marks, &Plot::Mark::estimated);
    inside += DrawSeries(plot.series[i], i, gap * (place - (count - 1) / 2), across, up) +
              Marker(kLeft + 6, y, i, kColours[i % kColours.size()], estimated) +
              Label(kLeft + 17, y + 4, "start", Shortened(plot.series[i].label));
  }
  for (size_t i = 0; i < guides.size(); ++i)
    inside += DrawGuide(guides[i], i % 2 == 1,
                        kLegendTop + kLegendLine * (count + static_cast<double>(i)), across, up);
  inside += DrawKey(plot, key);
  if (!plot.captions.empty()) {
    inside +=
        Markup::Tag("g", {{"class", "caption"}, {"font-size", "10"}, {"fill", "#666"}}, caption) +
        Markup::Tag("desc", {}, plot.description);
  }
  return Markup::Tag("svg",
                     {{"xmlns", "http://www.w3.org/2000/svg"},
                      {"viewBox", absl::StrFormat("0 0 %g %g", kWidth, height)},
                      {"width", Pixels(kWidth)},
                      {"height", Pixels(height)},
                      {"role", "img"},
                      {"aria-label", plot.y_label + " against " + plot.x_label},
                      {"font-family", "Helvetica, Arial, sans-serif"},
                      {"font-size", "12.5"},
                      {"fill", kInk}},
                     inside);
}

}  // namespace subfloor
