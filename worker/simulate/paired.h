#pragma once

#include <span>
#include <vector>

#include "common/stats/tally.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

struct PairedTally {
  Tally tally;                     // Without a profile or examples.
  uint64_t failed_with_first = 0;  // Frames that failed in the first experiment too.
};

// Decodes the same noise, which is that of the first experiment, in each. Throws Stopped.
std::vector<PairedTally> SimulatePaired(const Code& code, std::span<const Experiment> experiments,
                                        uint64_t first_frame, uint64_t frames,
                                        const std::stop_token& stop);

}  // namespace subfloor
