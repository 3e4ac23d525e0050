#pragma once

#include <optional>
#include <stop_token>

#include "common/estimate/sampling.h"
#include "worker/estimate/mixture.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// One run of subset simulation (Au and Beck, 2001). A population of frames climbs a ladder of ever
// slower decoding until it fails, and the rate is the product of the fractions that reached each
// rung. It needs no sets, and serves every channel, field and decoder. The words and the proposal
// only give each failure its density. Returns nothing if `stop` cut the work short.
std::optional<LadderResult> RunLadder(const Code& code, const Experiment& experiment,
                                      const Mixture& listed, const Proposal& proposal,
                                      const LadderRequest& request,
                                      const std::stop_token& stop = {});

}  // namespace subfloor
