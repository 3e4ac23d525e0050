#pragma once

#include <vector>

namespace subfloor {

// A range of values laid along a range of pixels, with round ticks.
class Axis {
 public:
  // The range grows to round numbers, which for a logarithmic axis are 1, 2 and 5 times a power of
  // ten, or with `whole_decades` powers of ten alone.
  Axis(double low, double high, bool logarithmic, bool whole_decades, double first_pixel,
       double last_pixel);

  // Values outside the range land on its ends.
  double Place(double value) const;
  const std::vector<double>& ticks() const { return ticks_; }

 private:
  double Scaled(double value) const;

  bool logarithmic_;
  double first_pixel_;
  double last_pixel_;
  std::vector<double> ticks_;
  double low_;  // Both are scaled.
  double high_;
};

}  // namespace subfloor
