#pragma once

#include <deque>
#include <map>
#include <memory>

#include "common/code/sent_order.h"
#include "worker/decoder/frame_decoder.h"
#include "worker/decoder/input_format.h"
#include "worker/detector/sector_detector.h"

namespace subfloor {

// Decodes Sectors. The detector and the decoder take turns, each with the other's extrinsic
// information, until the decoder reaches a codeword or the passes are used up. The decoder starts
// afresh in each pass, and a frame's iterations are those of all its passes.
class TurboEqualiser final : public FrameDecoder, private FrameFeed {
 public:
  using MakeInner = std::unique_ptr<FrameDecoder> (*)(const Code&, const DecoderSettings&,
                                                      const Reporting&);

  // It reports no extrinsics.
  TurboEqualiser(const Code& code, const DecoderSettings& settings, const RecordingChannel& channel,
                 const Reporting& reporting, MakeInner make_decoder);

  bool Run(FrameFeed& feed, const std::stop_token& stop) override;

 private:
  struct Frame {
    ReadSector sector;
    uint64_t number = 0;
    int passes = 0;
    int iterations = 0;
    std::vector<WrongWord> history;
  };

  // The decoder's side.
  std::optional<uint64_t> Next(std::byte* input) override;
  void Finished(const Decoded& decoded) override;

  std::unique_ptr<Frame> ReadFrame();
  // The detector's odds for all code bits, which are even for the punctured ones.
  std::span<const float> Heard(const Frame& frame);
  void Detect();

  InputFormat format_;
  int passes_;
  size_t history_;
  SentOrder order_;
  std::vector<float> heard_;
  std::vector<float> priors_;
  SectorDetector detector_;
  std::unique_ptr<FrameDecoder> decoder_;
  FrameFeed* feed_ = nullptr;
  std::deque<std::unique_ptr<Frame>> to_detect_;
  std::deque<std::unique_ptr<Frame>> to_decode_;
  std::map<uint64_t, std::unique_ptr<Frame>> decoding_;
  std::vector<std::unique_ptr<Frame>> spare_;
};

}  // namespace subfloor
