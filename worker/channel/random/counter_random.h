#pragma once

#include "worker/channel/random/native_bytes.h"

#include <array>
#include <cstdint>
#include <span>

namespace subfloor {

// Names one independent sequence of frames.
struct NoiseKey {
  uint64_t low = 0;
  uint64_t high = 0;
};

// The separate uses of a frame's random bits.
enum class Stream : uint32_t {
  kNoise,
  kNoiseDetail,  // Further bits for the rare sample that the first few do not settle.
  kBias,         // The choices of importance sampling.
  kData,         // The bits written on a magnetic medium.
  kRedraw,       // A transition's shift, when the first draw is cut off.
};

// The counter-based generator ARS-7 (Salmon, Moraes, Dror and Shaw, SC 2011): seven AES rounds
// with a simple key schedule. A 16-byte block is a function of (key, frame, stream, index) alone,
// so any frame can be drawn on any machine in any order. Thread-safe.
class CounterRandom {
 public:
  static constexpr int kRounds = 7;
  static constexpr int kFillMultiple = 128;

  explicit CounterRandom(NoiseKey key);

  // Blocks 0, 1, 2 and so on. The size of `bytes` is a multiple of kFillMultiple.
  void Fill(uint64_t frame, Stream stream, std::span<uint8_t> bytes) const;

  std::array<uint64_t, 2> Block(uint64_t frame, Stream stream, uint32_t index) const;
  // The same for each of `indices`, and much faster than one by one.
  void Blocks(uint64_t frame, Stream stream, std::span<const uint32_t> indices,
              std::array<uint64_t, 2>* blocks) const;

 private:
  std::array<uint64_t, size_t{2} * (kRounds + 1)> round_keys_{};
  NativeBytes native_;
};

// Uniform in [0, 1).
inline double UnitReal(uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

}  // namespace subfloor
