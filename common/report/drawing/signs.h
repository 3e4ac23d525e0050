#pragma once

#include <string>

#include "common/report/drawing/markup.h"

namespace subfloor {

// The small parts that a plot and its legend are drawn from.

inline constexpr double kPlotWidth = 520;
inline constexpr double kPlotFontSize = 12.5;
inline constexpr const char* kGrey = "#666";

// Each of the first 35 styles has a colour and a shape of its own.
const char* ColourOf(size_t style);
Markup Marker(double x, double y, size_t style, const char* colour, bool hollow);

std::string Segment(double x0, double y0, double x1, double y1);
Markup Stroke(const std::string& path, const char* colour, double width = 1, bool dashed = false);
Markup Label(double x, double y, const char* anchor, const Markup& text);

inline constexpr double kArrowLength = 13;
inline constexpr double kDown = 180;
// From this point, turned clockwise from straight up.
Markup Arrow(double x, double y, double degrees, const char* colour, double length = kArrowLength);
// A bar with an arrow from it.
Markup Bound(double x, double y, double degrees, const char* colour, double length = kArrowLength);

}  // namespace subfloor
