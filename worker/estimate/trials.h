#pragma once

#include <optional>
#include <stop_token>

#include "common/estimate/sampling.h"
#include "worker/estimate/mixture.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Decodes trials drawn from a proposal, and weights each failure by the channel's density over that
// of the whole mixture, so that overlapping components count nothing twice. Returns nothing if
// `stop` cut the work short.
std::optional<TrialsResult> RunTrials(const Code& code, const Experiment& experiment,
                                      const Mixture& listed, const Proposal& proposal,
                                      const TrialsRequest& request,
                                      const std::stop_token& stop = {});

}  // namespace subfloor
