#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Puts only the variables that are sent through the channel. The others reach the decoder as
// erasures.
std::unique_ptr<FrameSampler> MakePuncturedSampler(const Code& code, const Channel& channel,
                                                   const InputFormat& format, NoiseKey key);

}  // namespace subfloor
