#pragma once

#include <cstdint>

#include "common/code/base_matrix.h"
#include "common/code/base_shape.h"

namespace subfloor {

struct BaseSearchPlan {
  BaseShape shape;     // A possible one.
  int iterations = 1;  // Of flooding, in which a base has to decode by protograph EXIT.
  double seconds = 1;  // By the cost model.
  uint64_t seed = 1;
};

struct FoundBase {
  BaseMatrix base;
  double threshold = 0;  // Eb/N0 in dB.
  // Its closed walks through four columns, each counted by how light they are. Lifts of a base with
  // fewer have fewer small sets with few unsatisfied checks.
  double light_walks = 0;
};

// Both anneal, and throw Stopped.
FoundBase SearchLeastThreshold(const BaseSearchPlan& plan);
// From a base of the plan's shape, which has to be within `most_threshold` already.
FoundBase SearchFewestWalks(const BaseSearchPlan& plan, const BaseMatrix& start,
                            double most_threshold);

}  // namespace subfloor
