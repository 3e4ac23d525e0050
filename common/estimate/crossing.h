#pragma once

#include <optional>
#include <vector>

#include "common/estimate/axis.h"
#include "common/estimate/comparison.h"

namespace subfloor {

// Finds where a curve falls through a rate. The limits are measured points, so they assume nothing
// of the curve's shape but that it falls.
class CrossingSearch {
 public:
  // Values on the axis.
  struct Crossing {
    std::optional<double> noisier;  // The last point before `cleaner` whose interval lies above.
    std::optional<double> cleaner;  // The first whose interval lies below, and is no lower bound.
    std::optional<double> value;    // Interpolated, if there are both.
  };

  // `precision` is that of the points it asks for, and `bits` the length of a frame.
  CrossingSearch(Axis axis, int bits, double target, double precision);

  // Takes a point of the curve on the way down.
  void Add(double value, const MeasuredRate& rate);

  // Where to measure next, just far enough from the crossing for a point's interval to clear the
  // rate. Nothing once both limits are about that close, or more points would not help.
  std::optional<double> Next() const;
  // Takes the point that Next asked for.
  void Accept(double value, const MeasuredRate& rate);

  Crossing crossing() const;

 private:
  struct Measured {
    double value;
    double place;
    MeasuredRate rate;
    double level;  // The log of the rate over the target, or a guess at it if nothing failed.
  };
  struct Limits {
    const Measured* noisier = nullptr;
    const Measured* cleaner = nullptr;
  };

  Limits FindLimits() const;
  double SlopeBeyond(const Measured& end) const;
  double ValueAt(double level, double within) const;

  Axis axis_;
  double target_;
  double usual_slope_;  // In levels a dB, for a curve of one point.
  double least_width_;
  double width_;                  // Of the upper half of the last point's interval, as a level.
  std::vector<Measured> points_;  // By place.
  int accepted_ = 0;
  int lower_bounds_ = 0;  // Among those, the ones that gave no limit.
};

}  // namespace subfloor
