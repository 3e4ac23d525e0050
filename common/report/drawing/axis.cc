#include "common/report/drawing/axis.h"

#include <algorithm>
#include <cmath>

namespace subfloor {
namespace {

constexpr double kSlack = 1e-9;

std::vector<double> EvenTicks(double low, double high) {
  const double rough = (high - low) / 6;
  double step = std::pow(10, std::floor(std::log10(rough) + kSlack));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough * (1 - kSlack) ? factor : 1;
  const double first = std::floor(low / step + kSlack);
  std::vector<double> ticks = {first * step};
  while (ticks.back() < high - step * kSlack || ticks.size() < 2)
    ticks.push_back((first + static_cast<double>(ticks.size())) * step);
  return ticks;
}

std::vector<double> LogTicks(double low, double high, bool whole_decades) {
  const double span = std::log10(high / low);
  std::vector<double> ticks;
  if (whole_decades || span > 2.5) {
    const double bottom = std::log10(low);
    const int step = 1 + static_cast<int>(span / 14);
    for (int power = static_cast<int>(std::ceil(std::log10(high) - kSlack));
         ticks.size() < 2 || power + step > bottom; power -= step) {
      ticks.insert(ticks.begin(), std::pow(10, power));
    }
    return ticks;
  }
  for (auto power = static_cast<int>(std::floor(std::log10(low)));
       ticks.empty() || ticks.back() < high; ++power) {
    for (const double factor : {1, 2, 5}) {
      const double tick = factor * std::pow(10, power);
      if (tick <= low) ticks.clear();
      if (ticks.empty() || ticks.back() < high) ticks.push_back(tick);
    }
  }
  return ticks;
}

}  // namespace

Axis::Axis(double low, double high, bool logarithmic, bool whole_decades, double first_pixel,
           double last_pixel)
    : logarithmic_(logarithmic), first_pixel_(first_pixel), last_pixel_(last_pixel) {
  if (low == high && !whole_decades) {
    ticks_ = {low};
  } else {
    ticks_ = logarithmic ? LogTicks(low, high, whole_decades) : EvenTicks(low, high);
  }
  const double margin =
      ticks_.size() == 1
          ? 1
          : (whole_decades ? 0 : 0.04 * (Scaled(ticks_.back()) - Scaled(ticks_.front())));
  low_ = Scaled(ticks_.front()) - margin;
  high_ = Scaled(ticks_.back()) + margin;
}

double Axis::Place(double value) const {
  return std::lerp(first_pixel_, last_pixel_,
                   std::clamp((Scaled(value) - low_) / (high_ - low_), 0.0, 1.0));
}

double Axis::Scaled(double value) const { return logarithmic_ ? std::log10(value) : value; }

}  // namespace subfloor
