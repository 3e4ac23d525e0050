#pragma once

#include <memory>
#include <vector>

#include "worker/decoder/frame_decoder.h"
#include "worker/decoder/lane_judge.h"

namespace subfloor {

// Slides a window along a coupled chain. At each position it iterates until the checks of the
// oldest block are satisfied or the limit is reached, and releases that block's decisions. All
// messages are kept, and a released variable goes on passing them while it has a check in the
// window.
//
// The chain's decisions "after iteration i" are those of each block after iteration i at its own
// position, or its last ones if it needed fewer. Its iterations are the most at any position.
class WindowDecoder final : public FrameDecoder {
 public:
  WindowDecoder(const Code& code, const DecoderSettings& settings, const Reporting& reporting);

  bool Run(FrameFeed& feed, const std::stop_token& stop) override;

 private:
  struct Lane {
    uint64_t frame = 0;
    int iterations = 0;
    double delay = 0;  // The most at any position.
    float margin = 0;  // After its latest iteration.
    // For each position with a wrong decision: those from `first_kept_` on, or else only the last.
    std::vector<std::vector<WrongWord>> wrong;
    std::vector<WrongWord> here;  // The same for the present position.
    std::vector<float> extrinsics;
  };

  void DecodePosition(const Stretch& stretch, LaneSet busy);
  void Report(const Lane& lane, FrameFeed& feed);

  std::vector<Stretch> stretches_;
  int max_iterations_;
  int first_kept_;
  std::unique_ptr<LaneDecoder> decoder_;
  LaneJudge judge_;
  Classifier classifier_;
  std::vector<Lane> lanes_;
};

}  // namespace subfloor
