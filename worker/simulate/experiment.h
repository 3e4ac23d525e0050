#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"
#include "worker/decoder/frame_decoder.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// Everything but the code that decides what happens to each frame of a point.
struct Experiment {
  Channel channel;
  DecoderSettings decoder;
  NoiseKey noise;
};

// `place` is the point on the channel's axis. The key leaves out the code and the decoder, so that
// two of either can be compared on the same noise.
NoiseKey NoiseAt(uint64_t seed, double place, uint32_t stream);

std::unique_ptr<FrameSampler> MakeSampler(const Code& code, const Experiment& experiment);

// Decodes what that sampler emits. `code` and `experiment` outlive it.
std::unique_ptr<FrameDecoder> MakeReceiver(const Code& code, const Experiment& experiment,
                                           Reporting reporting = {});

// What the receiver is given for a frame. It is all that is needed to decode the frame again.
using FrameInput = AlignedVector<std::byte>;

size_t InputBytes(const Code& code, const Experiment& experiment);

// That of the frame that the sampler last drew.
FrameInput InputOf(const Code& code, const Experiment& experiment, const FrameSampler& drawn);

// The hard decisions before any decoding.
WrongWord ReceivedWord(const Code& code, const Experiment& experiment, const FrameInput& received);

// Counts the wrong blocks of a chain that is decoded in a window. Otherwise it always gives 0.
class BlockCounter {
 public:
  BlockCounter(const Code& code, const DecoderSettings& settings);

  int operator()(const WrongWord& word) const;

 private:
  int block_variables_;
};

}  // namespace subfloor
