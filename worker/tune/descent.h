#pragma once

#include <optional>
#include <vector>

#include "common/estimate/sampling.h"
#include "common/tune/settings_space.h"
#include "worker/tune/waterfall_price.h"

namespace subfloor {

struct DescentPlan {
  Experiment floor;  // For its channel.
  std::optional<Waterfall> waterfall;
  double seconds = 0;
  uint64_t seed = 0;
};

struct Descended {
  TuningState state;
  int steps = 0;
  double seconds = 0;
};

// Lowers the mean FER of a distribution of decoders by its natural gradient, with a price on the
// waterfall and one on the iterations. `failures` are those of
// that decoder at the start, with their noise. docs/tune.md has the method. Throws Stopped.
Descended Descend(const Code& code, const SettingsSpace& space, TuningState state,
                  std::span<const WeightedFailure> failures, const DescentPlan& plan,
                  const std::stop_token& stop);

}  // namespace subfloor
