#pragma once

#include <memory>

#include "worker/channel/frame_sampler.h"
#include "worker/decoder/frame_decoder.h"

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

// Decodes what that sampler emits, keeping the decisions of the last `history` iterations.
std::unique_ptr<FrameDecoder> MakeReceiver(const Code& code, const Experiment& experiment,
                                           int history = kTrapWindow);

// The hard decisions before any decoding, in the frame that the sampler last drew.
WrongWord ReceivedWord(const Code& code, const Experiment& experiment, const FrameSampler& drawn);

// Counts the wrong blocks of a chain that is decoded in a window. Otherwise it always gives 0.
class BlockCounter {
 public:
  BlockCounter(const Code& code, const DecoderSettings& settings);

  int operator()(const WrongWord& word) const;

 private:
  int block_variables_;
};

}  // namespace subfloor
