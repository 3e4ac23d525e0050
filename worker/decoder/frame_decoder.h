#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>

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
};

// The settings have passed CheckDecoder, and `code` outlives the decoder.
std::unique_ptr<FrameDecoder> MakeDecoder(const Code& code, const DecoderSettings& settings,
                                          Reporting reporting = {});

}  // namespace subfloor
