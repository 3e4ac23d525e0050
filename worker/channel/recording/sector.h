#pragma once

#include <cstddef>

#include "worker/channel/recording/read_back.h"

namespace subfloor {

// How a frame lies on the track, and how a sampler hands it to a detector: `length` equalised
// samples, then the `length` levels that were written. Around the code bits lie random bits that
// the detector knows.
struct Sector {
  // The detector runs over this many of those on each side, which is more than its longest memory.
  static constexpr int kKnown = 8;
  static constexpr int kFirstBit = ReadBack::kEdge + kKnown;

  explicit Sector(int code_bits)
      : bits(code_bits), length(RoundUp(code_bits + 2 * kFirstBit, kFilterGroup)) {}

  size_t floats() const { return size_t{2} * length; }

  int bits;
  int length;
};

}  // namespace subfloor
