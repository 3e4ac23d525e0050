#pragma once

#include <vector>

#include "server/upgrade/format1/job_work.h"

namespace subfloor::format1 {

// The rounds that change a graph draw their noise from this stream and the next few hundred.
inline constexpr uint32_t kFirstGraphStream = 2000;

// The experiments whose plain failures the job listed. Those of one code's rounds and measurements
// are in the order in which they ran.
std::vector<v1::Experiment> FindSimulations(const JobWork& work, v1::Job& job);

// An unbroken run of stored blocks from frame 0.
struct Simulated {
  uint64_t frames = 0;
  uint64_t frame_errors = 0;
  uint64_t bit_errors = 0;
  uint64_t iterations = 0;
  v1::FailureGroup examples;

  // Whether these are the frames behind a point of a result.
  bool Gave(const v1::Point& point) const;
};

// As many blocks as are stored, up to frame `end`.
Simulated ReadSimulation(const Store& store, const v1::Experiment& experiment, uint64_t end);

}  // namespace subfloor::format1
