#include "worker/tasks/channel_task.h"

#include <stdexcept>

#include "common/overloaded.h"
#include "common/wire/channels/channel.h"
#include "worker/detector/training.h"

namespace subfloor {
namespace {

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
  v1::ChannelPoint& point = *result.mutable_channel();
  point.set_kind(spec.kind());
  constexpr const char* kNoTask = "the coordinator prepares this channel itself";
  const Overloaded prepare = {
      [&](const preparation::Formula&) { throw std::runtime_error(kNoTask); },
      [&](const preparation::FromRate&) { throw std::runtime_error(kNoTask); },
      [&](const preparation::PlacedReads& rule) { PlaceReads(rule, spec, point); },
      [&](const preparation::TrainedReceiver&) { TrainReceiver(spec, point); },
  };
  std::visit(prepare, ChannelKindOf(spec).preparation);
  return result;
}

}  // namespace subfloor
