#pragma once

#include <vector>

#include "common/channel/recording.h"

namespace subfloor {

// A detector errs on runs of alternating bits. Longer runs than this are less likely, and each
// further length would widen a site and slow every trial.
inline constexpr int kLongestRun = 4;
// Only the bits and the noise within this distance of a run take part in its error event. Each
// further bit would make four times as many events.
inline constexpr int kEventReach = 2;
// For each length: the first bit of the run, and the bits within reach of it.
inline constexpr int kRunPatterns = 2 << 2 * kEventReach;

// An error event of the detector. It is the way in which the normal values of a ReadBack most
// easily make a run read as its opposite. In white noise that is along the difference between the
// two signals.
struct ErrorEvent {
  // Multiplying the density by e^(-tilt * LLR) moves the noise this far, and has this mean.
  struct Strength {
    double distance = 0;
    double mean = 0;
  };

  int run = 0;
  std::vector<float> levels;     // The run as written, with the bits within reach on both sides.
  std::vector<float> direction;  // Of length 1. By plane, then by the same positions.
  // Evenly along that direction: the LLR of the run for a detector that knows all other bits.
  std::vector<double> llrs;

  int width() const { return run + 2 * kEventReach; }
  Strength At(double tilt) const;
};

// The index of the event for a run whose surroundings start at `levels`.
inline int ErrorEventIndex(const float* levels, int run) {
  int pattern = 0;
  for (int j = 0; j <= 2 * kEventReach; ++j) {
    pattern |= (levels[j <= kEventReach ? j : j + run - 1] < 0 ? 1 : 0) << j;
  }
  return (run - 1) * kRunPatterns + pattern;
}

std::vector<ErrorEvent> FindErrorEvents(const RecordingChannel& channel);

}  // namespace subfloor
