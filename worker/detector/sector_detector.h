#pragma once

#include <span>
#include <vector>

#include "worker/channel/recording/sector.h"
#include "worker/detector/bcjr.h"

namespace subfloor {

// A Sector on its way through a receiver. The ratios are by code bit: the odds that it is not the
// bit written.
struct ReadSector {
  explicit ReadSector(const Sector& sector)
      : read(sector.floats()), priors(sector.bits, 1), heard(sector.bits) {}

  std::byte* input() { return reinterpret_cast<std::byte*>(read.data()); }

  AlignedVector<float> read;
  std::vector<float> priors;  // From the decoder.
  std::vector<float> heard;   // From the detector.
};

// The interleaver and the detector. Not thread-safe.
class SectorDetector {
 public:
  SectorDetector(const Trellis& trellis, int bits);

  const Sector& sector() const { return sector_; }
  size_t lanes() const { return bcjr_.lanes(); }

  // Sets `heard` in up to lanes() sectors.
  void Detect(std::span<ReadSector* const> sectors);

 private:
  Sector sector_;
  std::vector<int> bit_at_;  // By place on the track.
  Bcjr bcjr_;
};

}  // namespace subfloor
