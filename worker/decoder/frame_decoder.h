#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>

#include <functional>
#include "common/decoder/settings.h"
#include "common/sets/classify.h"

namespace subfloor {

// How one frame ended.
struct Decoded {
  uint64_t frame = 0;
  int iterations = 0;
  bool failed = false;
  bool undetected = false;  // It stopped on a codeword other than the one sent.
  // The wrong words after the last iterations, oldest first. Never empty for a failed frame.
  std::span<const WrongWord> decisions;
  // If they were asked for and it reached no codeword: as LaneDecoder::Extrinsics gives them.
  std::span<const float> extrinsics;
  // If it was asked for and the frame did not fail: when its last wrong decision turned right, in
  // iterations, interpolated so that it changes smoothly with the noise.
  double delay = 0;
  // Set if only some errors count.
  std::optional<int> counted_bits;
  int retries = 0;  // Of the reads. The iterations are those of all, and the decisions of the last.

  int wrong_bits() const { return counted_bits ? *counted_bits : CountWrongBits(decisions.back()); }
};

// Gives frames to a decoder and takes their outcomes, which come in any order.
class FrameFeed {
 public:
  virtual ~FrameFeed() = default;
  // Writes the next frame to `input` and returns its number, or nothing when there is none. It is
  // asked again after each frame that finishes.
  virtual std::optional<uint64_t> Next(std::byte* input) = 0;
  virtual void Finished(const Decoded& decoded) = 0;
};

// A frame stops where a real decoder would, and never affects another. Not thread-safe.
class FrameDecoder {
 public:
  virtual ~FrameDecoder() = default;
  // Decodes all the frames of `feed`. Returns false if `stop` cut that short.
  virtual bool Run(FrameFeed& feed, const std::stop_token& stop) = 0;
};

// What to report of a frame.
struct Reporting {
  int history = kTrapWindow;  // The decisions of this many iterations before the limit.
  bool extrinsics = false;
  bool delay = false;
  // Every wrong decision is an erasure, so a frame that stops changing will never be decoded.
  bool erasures = false;
  // For one frame at a time: gets log P(0) / P(x) of each variable after each iteration.
  std::function<void(std::span<const double>)> beliefs;
  // Likewise for min-sum in its general form: the LLR from the check of each edge, with the checks
  // in the order of their turns.
  std::function<void(std::span<const double>)> messages;
};

// The delay of a frame that was right after `iterations`, from its Decisions::margins after that
// iteration and the one before.
double DelayOf(int iterations, float margin_before, float margin);

}  // namespace subfloor
