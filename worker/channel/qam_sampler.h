#pragma once

#include "worker/channel/frame_sampler.h"

namespace subfloor {

std::unique_ptr<FrameSampler> MakeQamSampler(const QamChannel& channel, const InputFormat& format,
                                             NoiseKey key);

}  // namespace subfloor
