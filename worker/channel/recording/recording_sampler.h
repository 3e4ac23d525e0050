#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Writes `bits` random bits as a Sector. A site is one code bit. Its tilt picks a run through that
// bit, writes that run's bits, and shifts the noise along its ErrorEvent. The weights of biased
// trials are exact however rough the directions of the events are.
std::unique_ptr<FrameSampler> MakeRecordingSampler(const RecordingChannel& channel, int bits,
                                                   NoiseKey key);

}  // namespace subfloor
