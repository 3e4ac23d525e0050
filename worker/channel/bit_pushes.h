#pragma once

#include <vector>

#include "common/channel/recording.h"

namespace subfloor {

// Only the bits and the noise within this distance of a bit take part in its push.
inline constexpr int kPushReach = 2;
inline constexpr int kPushWidth = 2 * kPushReach + 1;

// A shift of the normal values of a ReadBack that makes one bit read as its opposite.
struct BitPush {
  std::vector<float> shift;  // By plane, then by position.
  double energy = 0;         // Its squared length.
};

// A push for each pattern of written bits, in which bit j is the one at position j. It is twice the
// shortest shift at which the detector, knowing all other bits, cannot tell the bit from its
// opposite. In white noise that is the difference between the two signals.
std::vector<BitPush> FindBitPushes(const RecordingChannel& channel);

}  // namespace subfloor
