#pragma once

#include "common/code/encoder.h"
#include "worker/channel/frame_sampler.h"

namespace subfloor {

// A plug-in may not be symmetric, so each of its frames has a random codeword. The input stays
// relative to that word, and is followed by a key that picks it. The key 0 picks the zero word.
inline constexpr size_t kCodewordKeyBytes = 64;

std::unique_ptr<FrameSampler> WithCodewordKeys(std::unique_ptr<FrameSampler> sampler,
                                               const InputFormat& format, NoiseKey noise);

uint64_t CodewordKeyOf(const InputFormat& format, const std::byte* input);

std::vector<Symbol> CodewordOf(const Encoder& encoder, uint64_t key);

}  // namespace subfloor
