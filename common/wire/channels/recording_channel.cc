#include "common/wire/channels/recording_channel.h"

#include <cmath>

#include "common/input_error.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/lists.h"

namespace subfloor {
namespace {

void NormaliseMedium(v1::RecordingSpec& spec) {
  const Medium usual;
  if (spec.target().empty()) spec.mutable_target()->Add(usual.target.begin(), usual.target.end());
  CheckRange("target", spec.target(), -1e6, 1e6);
  if (spec.target_size() > kMaxTargetTaps || std::abs(spec.target(0)) < 1e-6) {
    Refuse("target: it has at most %d taps, and the first is not 0", kMaxTargetTaps);
  }
  if (spec.model() == v1::RecordingSpec::IDEAL) {
    if (spec.has_density() || spec.has_jitter() || spec.has_oversampling() ||
        spec.has_equaliser_taps()) {
      Refuse("density, jitter, oversampling and equaliser_taps belong to the full model");
    }
    return;
  }
  spec.set_model(v1::RecordingSpec::FULL);
  if (!spec.has_density()) spec.set_density(usual.density);
  if (!spec.has_jitter()) spec.set_jitter(usual.jitter_fraction);
  if (!spec.has_oversampling()) spec.set_oversampling(usual.oversampling);
  // A rough choice. More taps follow the target more closely, and slow every frame.
  if (!spec.has_equaliser_taps()) spec.set_equaliser_taps(11);
  CheckRange("density", spec.density(), 1, 4);
  CheckRange("jitter", spec.jitter(), 0, 0.95);
  CheckRange("oversampling", spec.oversampling(), 2, 16);
  CheckRange("equaliser_taps", spec.equaliser_taps(), 1, 31);
  if (spec.equaliser_taps() % 2 == 0)
    Refuse("equaliser_taps: %d is not odd", spec.equaliser_taps());
}

void NormaliseDetector(v1::RecordingSpec& spec, const Code& code) {
  // Every thread has a detector, so a larger one would exhaust the memory of a usual machine.
  constexpr double kMaxDetectorBytes = 4e9;
  using Recording = v1::RecordingSpec;
  if (spec.detector() == Recording::DETECTOR_UNSPECIFIED) {
    spec.set_detector(spec.model() == Recording::FULL || spec.has_predictor_taps()
                          ? Recording::PDNP
                          : Recording::BCJR);
  }
  if (spec.detector() == Recording::BCJR && spec.has_predictor_taps())
    Refuse("predictor_taps belongs to the pdnp detector");
  if (spec.detector() == Recording::PDNP && !spec.has_predictor_taps()) spec.set_predictor_taps(2);
  if (!spec.has_passes()) spec.set_passes(RecordingChannel().passes);
  CheckRange("predictor_taps", spec.predictor_taps(), 0, kMaxPredictorTaps);
  CheckRange("passes", spec.passes(), 1, 100);
  const int states = 1 << (spec.target_size() - 1 + spec.predictor_taps());
  const double bytes = 64.0 * (states + 24) * code.n() * code.field().bits();
  if (bytes > kMaxDetectorBytes) {
    Refuse("detecting this code needs up to %.1f GB a thread; the limit is %g GB", bytes / 1e9,
           kMaxDetectorBytes / 1e9);
  }
}

}  // namespace

Medium MediumOf(const v1::RecordingSpec& spec, double snr_db) {
  Medium medium{.snr_db = snr_db,
                .target = VectorOf(spec.target()),
                .ideal = spec.model() == v1::RecordingSpec::IDEAL};
  if (medium.ideal) return medium;
  medium.density = spec.density();
  medium.jitter_fraction = spec.jitter();
  medium.oversampling = spec.oversampling();
  return medium;
}

v1::Receiver ReceiverMessage(const RecordingChannel& channel) {
  v1::Receiver receiver;
  receiver.mutable_equaliser()->Add(channel.equaliser.begin(), channel.equaliser.end());
  receiver.set_memory(channel.trellis.memory);
  receiver.set_order(channel.trellis.order);
  receiver.mutable_branches()->Add(channel.trellis.branches.begin(),
                                   channel.trellis.branches.end());
  return receiver;
}

void NormaliseRecording(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
  NormaliseMedium(*spec.mutable_recording());
  NormaliseDetector(*spec.mutable_recording(), code);
}

Channel RecordingOf(const v1::ChannelPoint& point) {
  const v1::Receiver& receiver = point.receiver();
  return RecordingChannel{MediumOf(point.recording(), point.snr()),
                          VectorOf(receiver.equaliser()),
                          {receiver.memory(), receiver.order(), VectorOf(receiver.branches())},
                          point.recording().passes()};
}

}  // namespace subfloor
