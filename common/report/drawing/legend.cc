#include "common/report/drawing/legend.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/report/drawing/signs.h"
#include "common/report/drawing/wrapping.h"

namespace subfloor {
namespace {

constexpr double kLegendLeft = 12;
constexpr double kLegendLine = 18;
constexpr double kCaptionFontSize = 10;

Markup Lines(const std::string& text, double x, double font_size, double& y) {
  Markup lines;
  for (const std::string& line : WrapText(text, (kPlotWidth - 8 - x) / font_size)) {
    lines += Label(x, y + 4, "start", line);
    y += 1.25 * font_size;
  }
  return lines;
}

Markup Entry(const Markup& sign, const std::string& label, double& y) {
  const Markup lines = Lines(label, kLegendLeft + 17, kPlotFontSize, y);
  y += 2;
  return Markup::Tag("g", {{"class", "entry"}}, sign + lines);
}

Markup DrawKey(const Plot& plot, double y) {
  const auto any = [&](const auto& fits) {
    return std::ranges::any_of(plot.series, [&](const Plot::Series& series) {
      return std::ranges::any_of(series.marks, fits);
    });
  };
  Markup key;
  double x = kLegendLeft + 6;
  const auto add = [&](const Markup& sign, const char* meaning, double width) {
    key += sign + Label(x + 11, y + 4, "start", meaning);
    x += width;
  };
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && !mark.estimated; }))
    add(Marker(x, y, 0, kGrey, false), "simulated", 88);
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && mark.estimated; }))
    add(Marker(x, y, 0, kGrey, true), "estimated", 90);
  if (any([](const Plot::Mark& mark) { return mark.rate == 0; }))
    add(Bound(x, y - 6, kDown, kGrey), "nothing failed", 112);
  if (any([](const Plot::Mark& mark) { return mark.rate > 0 && mark.lower_bound; }))
    add(Arrow(x, y + 6, 0, kGrey), "lower bound", 102);
  add(Stroke(absl::StrFormat("M%.1f %.1fh6m-3 0v12m-3 0h6", x - 3, y - 6), kGrey), "95% interval",
      0);
  return Markup::Tag("g", {{"fill", kGrey}}, key);
}

}  // namespace

Markup DrawLegend(const Plot& plot, double& y) {
  Markup legend;
  for (const Plot::Series& series : plot.series) {
    const bool estimated = std::ranges::any_of(series.marks, &Plot::Mark::estimated);
    legend += Entry(Marker(kLegendLeft + 6, y, series.style, ColourOf(series.style), estimated),
                    series.label, y);
  }
  for (size_t i = 0; i < plot.guides.size(); ++i) {
    legend += Entry(Stroke(Segment(kLegendLeft - 1, y, kLegendLeft + 13, y), kGrey, 1, i % 2 == 1),
                    plot.guides[i].label, y);
  }
  legend += DrawKey(plot, y);
  y += kLegendLine;
  if (plot.captions.empty()) return legend;
  Markup captions;
  for (const std::string& caption : plot.captions) {
    captions += Lines(caption, kLegendLeft, kCaptionFontSize, y);
    y += 3;
  }
  return legend +
         Markup::Tag(
             "g", {{"class", "caption"}, {"font-size", Pixels(kCaptionFontSize)}, {"fill", kGrey}},
             captions);
}

}  // namespace subfloor
