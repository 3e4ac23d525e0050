#pragma once

#include <vector>

#include "tests/expectations.h"
#include "worker/simulate/simulator.h"

namespace subfloor {

inline Tally RunFrames(const Code& code, const Channel& channel, const DecoderSettings& settings,
                       uint64_t frames) {
  return Simulate(code, {channel, settings, {1, 2}}, std::vector<uint64_t>{0, frames})->front();
}

// Whether two counts could come from the same rate, at about 4 standard deviations.
inline testing::AssertionResult SameRate(const Tally& ours, double errors, double frames) {
  const auto our_errors = static_cast<double>(ours.frame_errors);
  const auto our_frames = static_cast<double>(ours.frames);
  const double pooled = (our_errors + errors) / (our_frames + frames);
  const double deviation = std::sqrt(pooled * (1 - pooled) * (1 / our_frames + 1 / frames));
  if (std::abs(our_errors / our_frames - errors / frames) < 4 * deviation) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << our_errors / our_frames << " against " << errors / frames;
}

}  // namespace subfloor
