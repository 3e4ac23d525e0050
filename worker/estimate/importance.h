#pragma once

#include <optional>
#include <stop_token>

#include "common/stats/weights.h"
#include "worker/estimate/word_list.h"
#include "worker/simulate/simulator.h"

namespace subfloor {

// Decodes trials drawn from the Mixture of `words` and `allocation`, and weights each failure by
// the channel's density over the mixture's. The mean weight is an unbiased estimate of the FER, but
// for one thing: a weight above 1 is cut to 1. Such a frame is further from the listed words than
// an ordinary one, so the trials could not measure its kind anyway, and the estimate stays a lower
// bound. Returns nothing if `stop` cut the work short.
std::optional<WeightedTally> SampleFailures(const Code& code, const Experiment& experiment,
                                            const WordList& words,
                                            const std::vector<ByTilt>& allocation,
                                            uint64_t first_trial, uint64_t trials,
                                            const std::stop_token& stop = {});

}  // namespace subfloor
