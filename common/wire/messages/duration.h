#pragma once

#include <algorithm>
#include <cmath>

#include "google/protobuf/duration.pb.h"

namespace subfloor {

inline double SecondsOf(const google::protobuf::Duration& duration) {
  return static_cast<double>(duration.seconds()) + duration.nanos() * 1e-9;
}

// To the millisecond.
inline google::protobuf::Duration DurationOf(double seconds) {
  const int64_t milliseconds = std::llround(std::clamp(seconds, 1e-3, 1e11) * 1000);
  google::protobuf::Duration duration;
  duration.set_seconds(milliseconds / 1000);
  duration.set_nanos(static_cast<int32_t>(milliseconds % 1000 * 1'000'000));
  return duration;
}

}  // namespace subfloor
