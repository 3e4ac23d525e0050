#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Writes `bits` random bits as a Sector. A site is one code bit, and its log ratio is that of a
// model in which writing the opposite bit moves the noise by the bit's push. The weights of biased
// trials are exact however rough that model is, because the tilts are drawn from the same model.
std::unique_ptr<FrameSampler> MakeRecordingSampler(const RecordingChannel& channel, int bits,
                                                   NoiseKey key);

}  // namespace subfloor
