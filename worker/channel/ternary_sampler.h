#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// AWGN for a code over GF(3).
std::unique_ptr<FrameSampler> MakeTernarySampler(const AwgnChannel& channel,
                                                 const InputFormat& format, NoiseKey key);

}  // namespace subfloor
