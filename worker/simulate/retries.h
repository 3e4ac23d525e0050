#pragma once

#include <memory>
#include <vector>

#include "worker/simulate/experiment.h"

namespace subfloor {

// A frame of a Flash channel with retries holds the input of every read, one after another.

int CountRetries(const Experiment& experiment);

// An experiment without retries for each read. All have the same cells.
std::vector<Experiment> EachRead(const Experiment& experiment);

// These two are for an experiment that has retries. `code` outlives them.
std::unique_ptr<FrameSampler> MakeRetrySampler(const Code& code, const Experiment& experiment);
std::unique_ptr<FrameDecoder> MakeRetryReceiver(const Code& code, const Experiment& experiment,
                                                const Reporting& reporting);

}  // namespace subfloor
