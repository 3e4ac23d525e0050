#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/code/base_matrix.h"
#include "common/seeded_random.h"
#include "worker/design/construction/partial_lift.h"

namespace subfloor {

struct LiftAttempt {
  std::optional<CirculantArray> lift;
  double work = 0;  // About how many nanoseconds it took.
};

// One short randomised search for a lift by circulants of size z.
LiftAttempt AttemptLift(const BaseMatrix& base, int z, const LiftGoal& goal, SeededRandom& random,
                        const std::stop_token& stop);

// No smaller circulants give this girth, since the paths from one node must all end apart.
int LeastCirculant(const BaseMatrix& base, int girth);

}  // namespace subfloor
