#pragma once

#include <memory>

#include "worker/simulate/experiment.h"

namespace subfloor {

// `code` and `experiment` outlive the results.

// Takes the channel's own decisions.
std::unique_ptr<FrameDecoder> MakeUndecodedReceiver(const Code& code, const Experiment& experiment);

// Lets a frame of `decoder` fail only if one of the `counted` columns is wrong, where there are
// any. With `erasures` no failure is undetected.
std::unique_ptr<FrameDecoder> WithCounting(std::unique_ptr<FrameDecoder> decoder, const Code& code,
                                           const std::vector<int>& counted, bool erasures);

}  // namespace subfloor
