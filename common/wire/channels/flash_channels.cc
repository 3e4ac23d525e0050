#include "common/wire/channels/flash_channels.h"

#include <functional>

#include "common/channel/nlm.h"
#include "common/input_error.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/lists.h"

namespace subfloor {
namespace {

using CellByState = std::function<FlashCell(double)>;

CellByState CellsOfDevice(FlashDevice device) {
  return [device = std::move(device)](double state) { return DeviceCell(device, state); };
}

double StateAt(const CellByState& cell, const v1::ChannelSpec& spec, double low, double high,
               const char* name) {
  return StateAtRber([&](double state) { return SweptPart(cell(state), spec); }, low, high,
                     spec.rber(0), name);
}

// An RBER must be one that the cell has at some wear on the axis.
void NormaliseWearing(const ChannelAxis& axis, const CellByState& cell, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
  NormaliseReads(cell(1), spec);
  if (spec.rber().empty()) return;
  CheckRange("rber", spec.rber(), RawBitErrorRate(SweptPart(cell(axis.low), spec)),
             RawBitErrorRate(SweptPart(cell(axis.high), spec)));
}

FlashDevice CheckedDevice(const v1::FlashDevice& message, bool must_wear) {
  if (!message.file().empty())
    Refuse("device: give either a file or its levels, and to a coordinator only levels");
  FlashDevice device = DeviceOf(message);
  CheckDevice(device, "device");
  if (must_wear != (device.form() == FlashDevice::Form::kWearing)) {
    Refuse("device: its levels %s with wear, so it goes with the %s channel",
           must_wear ? "do not move" : "move", must_wear ? "flash" : "chmm");
  }
  return device;
}

FlashCell WornCell(const CellByState& cell, const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  const ChannelAxis& axis = ChannelKindOf(spec).axis;
  point.set_wear(spec.rber().empty() ? spec.wear(0)
                                     : StateAt(cell, spec, axis.low, axis.high, "wear"));
  return cell(point.wear());
}

}  // namespace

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

void NormaliseNlm(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  NormaliseWearing(axis, NlmCell, spec);
}

void NormaliseChmm(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  if (!spec.has_device()) *spec.mutable_device() = DeviceMessage(ChmmPreset());
  NormaliseWearing(axis, CellsOfDevice(CheckedDevice(spec.device(), true)), spec);
}

void NormaliseOwnDevice(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  if (!spec.has_device())
    Refuse(
        "the flash channel needs a device: a CSV file of levels or a histogram, or the preset tlc");
  const FlashDevice device = CheckedDevice(spec.device(), false);
  if (device.form() == FlashDevice::Form::kHistogram && !spec.rber().empty())
    Refuse("rber: a histogram is used as it was measured, and has no sweep, since %s", kWhyNoSweep);
  CheckAxis(axis, spec);
  NormaliseReads(DeviceCell(device, 1), spec);
}

FlashCell NlmCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  return WornCell(NlmCell, spec, point);
}

FlashCell ChmmCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  return WornCell(CellsOfDevice(DeviceOf(spec.device())), spec, point);
}

// Plain Gaussians reach the RBER that is asked for by scaling their deviations.
FlashCell OwnCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& /*point*/) {
  // A device that has to be scaled further than this says little about the one that was measured.
  constexpr double kLargestScale = 16;
  const CellByState cell = CellsOfDevice(DeviceOf(spec.device()));
  if (spec.rber().empty()) return cell(1);
  return cell(StateAt(cell, spec, 1 / kLargestScale, kLargestScale, "deviations times"));
}

Channel NlmOf(const v1::ChannelPoint& point) {
  if (!point.transitions().empty()) return ListedCellsOf(point);
  return ReadCell(NlmCell(point.wear()), VectorOf(point.thresholds()));
}

}  // namespace subfloor
