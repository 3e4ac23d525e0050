#pragma once

#include <optional>
#include <vector>

#include "common/tune/stages.h"
#include "server/jobs/tune/waterfall_guard.h"

namespace subfloor {

// The search of a tuning. Each round estimates the present decoder, which shows how to harvest its
// failures. Many tasks then each harvest some and descend from them, and the round takes their
// mean.
class TuningRounds {
 public:
  // They end at this part of the job.
  TuningRounds(JobSteps& steps, Spending& spending, HeldOut& held_out, double end);

  // These two return false or nothing while they wait. This one comes first.
  std::optional<v1::Point> MeasureGiven();
  // Adds the stages to `result`, and sets `tuned` if it finds a decoder.
  bool Run(WaterfallGuard& guard, v1::TuneResult& result);

 private:
  struct Searched {
    TuningState state;
    v1::DecoderFile tuned;
    double seconds = 0;       // By the cost model.
    double real_seconds = 0;  // That threads took.
  };

  std::optional<v1::Point> Measure(const std::optional<v1::DecoderFile>& tuned);
  int rounds_left() const { return rounds_ - static_cast<int>(tried_.size()); }
  std::vector<v1::TaskSpec> Tasks(const std::string& key, const TuningState& state,
                                  const WaterfallGuard& guard, double part);
  const Searched* Search(const std::string& key, const TuningState& state,
                         const WaterfallGuard& guard, double part);
  void Conclude(v1::TuneResult& result) const;

  JobSteps& steps_;
  const v1::TuneSpec& spec_;
  Spending& spending_;
  HeldOut& held_out_;
  double end_;
  std::shared_ptr<const Code> code_;
  std::vector<Stage> stages_;
  int rounds_ = 0;
  SideBySide measuring_;
  const SettingsSpace* space_ = nullptr;
  double speed_ = 1;  // Seconds of the cost model in one of a thread.
  v1::Point given_;
  int from_ = 0;  // The measurement of the decoder that the next round starts from.
  std::vector<Tried> tried_;
  std::vector<std::pair<const Searched*, v1::Point>> decoders_;  // Of those.
};

}  // namespace subfloor
