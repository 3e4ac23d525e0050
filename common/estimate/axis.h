#pragma once

namespace subfloor {

// The values that a channel is swept through. A *place* is in dB on every axis, and larger is
// cleaner.
struct Axis {
  double low = 0;
  double high = 0;
  // In dB, larger values are cleaner. Any other axis is a positive measure of the noise.
  bool in_db = true;

  double PlaceOf(double value) const;
  // The roundest value on the axis that lies within about this many dB of a place.
  double ValueNear(double place, double within) const;
};

// About how many dB a waterfall takes to fall a decade, with this many bits in a frame.
double DecadeOfWaterfall(int bits);

}  // namespace subfloor
