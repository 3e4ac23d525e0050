#include "worker/tasks/channel_task.h"

#include <algorithm>
#include <cmath>

#include "common/channel/nlm.h"
#include "common/input_error.h"
#include "common/wire/channel.h"
#include "worker/detector/training.h"

namespace subfloor {
namespace {

// Plain Gaussians at the RBER that is asked for, by scaling their deviations.
FlashCell ScaledCell(const FlashDevice& device, double rber) {
  constexpr double kLeastScale = 1.0 / 16;
  constexpr double kLargestScale = 16;
  const auto cell = [&](double scale) { return DeviceCell(device, scale); };
  return cell(StateAtRber(cell, kLeastScale, kLargestScale, rber, "deviations times"));
}

FlashCell CellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  const FlashDevice device = DeviceOf(spec.device());
  if (spec.kind() == v1::ChannelSpec::FLASH) {
    return spec.rber().empty() ? DeviceCell(device, 1) : ScaledCell(device, spec.rber(0));
  }
  const bool nlm = spec.kind() == v1::ChannelSpec::NLM;
  const auto cell = [&](double wear) { return nlm ? NlmCell(wear) : DeviceCell(device, wear); };
  point.set_wear(spec.rber().empty()
                     ? spec.wear(0)
                     : StateAtRber(cell, nlm ? 0 : kMinChmmWear, nlm ? kMaxNlmWear : kMaxChmmWear,
                                   spec.rber(0), "wear"));
  return cell(point.wear());
}

void PlaceReads(const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  const FlashCell cell = CellAt(spec, point);
  point.set_rber(spec.rber().empty() ? RoundedForKey(RawBitErrorRate(cell)) : spec.rber(0));
  std::vector<double> thresholds(spec.thresholds().begin(), spec.thresholds().end());
  if (thresholds.empty()) thresholds = BestThresholds(cell, spec.reads());
  point.mutable_thresholds()->Add(thresholds.begin(), thresholds.end());
  if (spec.kind() == v1::ChannelSpec::NLM) return;
  for (const std::vector<double>& row : ReadCell(cell, thresholds).transition) {
    for (const double probability : row) point.add_transitions(RoundedForKey(probability));
  }
}

void TrainReceiver(const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  const v1::RecordingSpec& recording = spec.recording();
  ReceiverPlan plan{recording.equaliser_taps(), std::nullopt};
  if (recording.has_predictor_taps()) plan.predictor_taps = recording.predictor_taps();
  const RecordingChannel channel = Train(MediumOf(recording, spec.snr(0)), plan);
  const RawErrors raw = MeasureRawErrors(channel);
  point.set_snr(spec.snr(0));
  *point.mutable_recording() = recording;
  *point.mutable_receiver() = ReceiverMessage(channel);
  point.set_rber(raw.rate);
  point.set_rber_low(RoundedForKey(raw.interval.low));
  point.set_rber_high(RoundedForKey(raw.interval.high));
}

}  // namespace

v1::TaskResult RunChannel(const v1::ChannelSpec& spec) {
  v1::TaskResult result;
  result.mutable_channel()->set_kind(spec.kind());
  (IsFlash(spec) ? PlaceReads : TrainReceiver)(spec, *result.mutable_channel());
  return result;
}

}  // namespace subfloor
