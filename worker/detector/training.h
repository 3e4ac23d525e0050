#pragma once

#include <optional>

#include "common/channel/recording.h"
#include "common/stats/intervals.h"

namespace subfloor {

struct ReceiverPlan {
  int equaliser_taps = 11;
  std::optional<int> predictor_taps = 2;  // Without it, the detector takes the noise as white.
};

// Fits the equaliser, and then the detector's branches, by least squares on half a million known
// bits. The bits and their noise are always the same, so the result depends on the arguments alone.
// An ideal medium needs no equaliser, and its white noise is known exactly.
RecordingChannel Train(const Medium& medium, const ReceiverPlan& plan);

struct RawErrors {
  double rate = 0;
  Interval interval;
};

// The bit error rate of the detector alone, on a million other bits.
RawErrors MeasureRawErrors(const RecordingChannel& channel);

}  // namespace subfloor
