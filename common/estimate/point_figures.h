#pragma once

#include <vector>

#include "common/estimate/estimator.h"

namespace subfloor {

// A result is stored and sent whole, and the rest of the classes carry next to nothing.
inline constexpr size_t kMaxProfileRows = 200;

// The figures of a point, from what an Estimator has so far. It points into that Estimator's
// results, and lasts until its next Accept.
struct PointFigures {
  struct Rate {
    double value = 0;
    Interval interval;
  };

  // The failures that ended in one class of set.
  struct Cause {
    SetClass set_class;
    Rate fer;
    std::vector<const WeightedFailure*> failures;
  };

  Rate fer;
  double unmeasured = 0;  // Its upper limit has this on top.
  Rate ber;
  Rate block_error_rate;
  double effective_samples = 0;
  std::vector<Cause> causes;  // The largest first.

  // The parts of the rate that each method counted.
  double of_list = 0;
  double of_planting = 0;
  double of_ladder = 0;

  // Counts of biased frames.
  uint64_t trials = 0;
  uint64_t ladder_frames = 0;
  uint64_t failed = 0;
  uint64_t undetected = 0;
  uint64_t iterations = 0;
};

// A frame has `bits` that count, and `blocks` if a window slides along it.
PointFigures FiguresOf(const Estimator& estimator, double bits, int blocks);

}  // namespace subfloor
