#include "common/report/drawing/signs.h"

#include <absl/strings/str_format.h>
#include <array>
#include <cmath>
#include <numbers>

namespace subfloor {
namespace {

// Okabe and Ito's colours, which readers with colour blindness can tell apart.
constexpr std::array<const char*, 7> kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                 "#000000", "#e69f00", "#56b4e9"};
// Regular polygons: the corners, and the turn of the first from straight up.
constexpr std::array<std::pair<int, double>, 5> kShapes = {
    {{24, 0}, {4, 0.125}, {3, 0}, {4, 0}, {5, 0}}};

constexpr double kRadiansInDegree = std::numbers::pi / 180;

}  // namespace

const char* ColourOf(size_t style) { return kColours[style % kColours.size()]; }

Markup Stroke(const std::string& path, const char* colour, double width, bool dashed) {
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

Markup Marker(double x, double y, size_t style, const char* colour, bool hollow) {
  const auto [corners, turn] = kShapes[style % kShapes.size()];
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

Markup Arrow(double x, double y, double degrees, const char* colour, double length) {
  constexpr double kBarb = 5.5;
  const auto line = [](double from_x, double from_y, double turn, double reach) {
    return Segment(from_x, from_y, from_x + reach * std::sin(turn * kRadiansInDegree),
                   from_y - reach * std::cos(turn * kRadiansInDegree));
  };
  const double tip_x = x + length * std::sin(degrees * kRadiansInDegree);
  const double tip_y = y - length * std::cos(degrees * kRadiansInDegree);
  return Stroke(Segment(x, y, tip_x, tip_y) + line(tip_x, tip_y, degrees + 150, kBarb) +
                    line(tip_x, tip_y, degrees - 150, kBarb),
                colour, 1.4);
}

Markup Bound(double x, double y, double degrees, const char* colour, double length) {
  return Stroke(Segment(x - 5, y, x + 5, y), colour, 1.4) + Arrow(x, y, degrees, colour, length);
}

}  // namespace subfloor
