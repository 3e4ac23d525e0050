#include "common/wire/channel.h"

#include <bit>

#include "common/channel/nlm.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/wire/lists.h"

namespace subfloor {
namespace {

CellChannel CellsOf(const v1::ChannelPoint& point) {
  const int bins = point.thresholds_size() + 1;
  CellChannel channel;
  for (int first = 0; first + bins <= point.transitions_size(); first += bins) {
    const auto row = point.transitions().begin() + first;
    channel.transition.emplace_back(row, row + bins);
  }
  channel.bits = std::countr_zero(channel.transition.size());
  return channel;
}

RecordingChannel RecordingOf(const v1::ChannelPoint& point) {
  const v1::Receiver& receiver = point.receiver();
  return {MediumOf(point.recording(), point.snr()),
          VectorOf(receiver.equaliser()),
          {receiver.memory(), receiver.order(), VectorOf(receiver.branches())},
          point.recording().passes()};
}

}  // namespace

Channel ChannelOf(const v1::ChannelPoint& point) {
  switch (point.kind()) {
    case v1::ChannelSpec::AWGN:
      return AwgnChannel{point.sigma()};
    case v1::ChannelSpec::BSC:
      return BinarySymmetric(point.rber());
    case v1::ChannelSpec::NLM:
      return ReadCell(NlmCell(point.wear()), VectorOf(point.thresholds()));
    case v1::ChannelSpec::CHMM:
    case v1::ChannelSpec::FLASH:
      return CellsOf(point);
    case v1::ChannelSpec::PR:
      return RecordingOf(point);
    default:
      Refuse("channel kind %d is unknown to this version of Subfloor", point.kind());
  }
}

bool IsFlash(const v1::ChannelSpec& channel) {
  return channel.kind() == v1::ChannelSpec::NLM || channel.kind() == v1::ChannelSpec::CHMM ||
         channel.kind() == v1::ChannelSpec::FLASH;
}

FlashDevice DeviceOf(const v1::FlashDevice& message) {
  FlashDevice device{.levels = {}, .voltages = VectorOf(message.voltages())};
  for (const v1::FlashDevice::Level& level : message.levels()) {
    device.levels.push_back(
        {level.bits(), VectorOf(level.mean()), VectorOf(level.sigma()), VectorOf(level.counts())});
  }
  return device;
}

v1::FlashDevice DeviceMessage(const FlashDevice& device) {
  v1::FlashDevice message;
  message.mutable_voltages()->Add(device.voltages.begin(), device.voltages.end());
  for (const auto& [bits, mean, sigma, counts] : device.levels) {
    v1::FlashDevice::Level& level = *message.add_levels();
    level.set_bits(bits);
    level.mutable_mean()->Add(mean.begin(), mean.end());
    level.mutable_sigma()->Add(sigma.begin(), sigma.end());
    level.mutable_counts()->Add(counts.begin(), counts.end());
  }
  return message;
}

Medium MediumOf(const v1::RecordingSpec& spec, double snr_db) {
  Medium medium{.snr_db = snr_db,
                .target = VectorOf(spec.target()),
                .ideal = spec.model() == v1::RecordingSpec::IDEAL};
  if (medium.ideal) return medium;
  medium.density = spec.density();
  medium.jitter_share = spec.jitter();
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

}  // namespace subfloor
