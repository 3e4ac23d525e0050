#include "common/estimate/axis.h"

#include <algorithm>
#include <cmath>

namespace subfloor {

double Axis::PlaceOf(double value) const { return in_db ? value : -10 * std::log10(value); }

double Axis::ValueNear(double place, double within) const {
  const double value = in_db ? place : std::pow(10.0, -place / 10);
  const double tolerance = 2 * (in_db ? within : value * std::min(0.2, within * 0.23));
  const int digits = static_cast<int>(std::ceil(-std::log10(tolerance)));
  const double scale = std::pow(10.0, digits);
  const double multiple = tolerance * scale >= 5 ? 5 : 1;
  // A noise of 0 would have no place.
  const double least = in_db ? low : std::max(low, 1e-30);
  return std::clamp(std::round(value * scale / multiple) * multiple / scale, least, high);
}

// A waterfall narrows with the root of the length, and falls a decade in 0.5 dB at 1,000 bits.
double DecadeOfWaterfall(int bits) { return std::min(1.0, 0.5 * std::sqrt(1000.0 / bits)); }

}  // namespace subfloor
