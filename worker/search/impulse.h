#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "worker/simulate/simulator.h"

namespace subfloor {

struct ImpulseFind {
  Trap trap;
  double tilt = 0;  // The weakest tilt that was seen to lead there.
};

// Error impulses, after Cole, Wilson, Hall and Giallorenzi: finds sets of any size by steering the
// real decoder towards them. Each trial grows a word with few unsatisfied checks from a random
// variable, tilts that frame's noise towards it, and notes where the decoder ends. Returns each
// trap once, or nothing if `stop` cut the work short.
std::optional<std::vector<ImpulseFind>> SearchByImpulses(const Code& code,
                                                         const Experiment& experiment,
                                                         uint64_t first_trial, uint64_t trials,
                                                         const std::stop_token& stop = {});

}  // namespace subfloor
