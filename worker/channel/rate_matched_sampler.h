#pragma once

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Sends only what the code says. A punctured variable's input says nothing, and the LLRs of a
// repeated one are added.
std::unique_ptr<FrameSampler> MakeRateMatchedSampler(const Code& code, const Channel& channel,
                                                     const InputFormat& format, NoiseKey key);

}  // namespace subfloor
