#pragma once

#include <memory>
#include <vector>

#include "worker/decoder/frame_decoder.h"
#include "worker/decoder/lane_judge.h"
#include "worker/decoder/repeat_watch.h"

namespace subfloor {

// Decodes whole frames, and keeps the lanes full. A frame stops after the first iteration that
// leaves a zero syndrome, or at the limit.
class BatchDecoder final : public FrameDecoder {
 public:
  BatchDecoder(const Code& code, const DecoderSettings& settings, const Reporting& reporting);

  bool Run(FrameFeed& feed, const std::stop_token& stop) override;

 private:
  struct Lane {
    uint64_t frame = 0;
    int64_t started = 0;  // The step before its first iteration.
    float margin = 0;     // After its latest iteration.
    double delay = 0;     // When the margin last turned positive.
    std::vector<WrongWord> history;
    WrongWord erased;  // When they were last looked at.
    RepeatWatch watch;
  };

  Verdict Judge(LaneSet busy);
  WrongWord WordOf(int lane);
  bool IsStuck(int lane, int iterations);
  bool SkipToEnd(int lane, int iterations);
  void ReportBeliefs(int lane);
  void ReportMessages(int lane);

  std::optional<Code> reordered_;  // If the layers have an order of their own.
  InputFormat format_;
  Stretch whole_;
  int max_iterations_;
  Reporting reporting_;
  std::unique_ptr<LaneDecoder> decoder_;
  LaneJudge judge_;
  std::vector<Lane> lanes_;
  bool skips_repeats_;
  bool digested_ = false;  // The digests are those of the latest iteration.
  std::vector<uint64_t> digests_;
  std::vector<float> extrinsics_;
};

}  // namespace subfloor
