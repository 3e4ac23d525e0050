#include "common/wire/channels/flash_channels.h"

#include <bit>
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

// An RBER must be one that the cell has at some wear on the axis.
void CheckWear(const ChannelAxis& axis, const CellByState& cell, const v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
  if (spec.rber().empty()) return;
  CheckRange("rber", spec.rber(), RawBitErrorRate(cell(axis.low)),
             RawBitErrorRate(cell(axis.high)));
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

void NormaliseReads(v1::ChannelSpec& spec) {
  const auto& thresholds = spec.thresholds();
  if (!spec.has_reads() && !thresholds.empty()) spec.set_reads(thresholds.size());
  if (!spec.has_reads())
    spec.set_reads(
        (spec.has_device() ? DeviceCell(DeviceOf(spec.device()), 1) : NlmCell(1)).hard_reads());
  if (spec.reads() < 1 || spec.reads() > kMaxReads) {
    Refuse("reads: %d is not in 1 to %d", spec.reads(), kMaxReads);
  }
  if (!thresholds.empty() && thresholds.size() != spec.reads()) {
    Refuse("thresholds: there are %d, but reads is %d", thresholds.size(), spec.reads());
  }
  const double largest = spec.has_device() ? 1e100 : 1000;
  CheckRange("thresholds", thresholds, -largest, largest);
  for (int i = 1; i < thresholds.size(); ++i) {
    if (thresholds[i] <= thresholds[i - 1]) {
      Refuse("thresholds: they must rise, but %g follows %g", thresholds[i], thresholds[i - 1]);
    }
  }
  if (!spec.has_sector_bytes()) spec.set_sector_bytes(512);
  if (spec.sector_bytes() < 1) Refuse("sector_bytes: %d is not positive", spec.sector_bytes());
}

FlashCell WornCell(const CellByState& cell, const v1::ChannelSpec& spec, v1::ChannelPoint& point) {
  const ChannelAxis& axis = ChannelKindOf(spec).axis;
  point.set_wear(spec.rber().empty()
                     ? spec.wear(0)
                     : StateAtRber(cell, axis.low, axis.high, spec.rber(0), "wear"));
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
  CheckWear(axis, NlmCell, spec);
  NormaliseReads(spec);
}

void NormaliseChmm(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  if (!spec.has_device()) *spec.mutable_device() = DeviceMessage(ChmmPreset());
  CheckWear(axis, CellsOfDevice(CheckedDevice(spec.device(), true)), spec);
  NormaliseReads(spec);
}

void NormaliseOwnDevice(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  if (!spec.has_device())
    Refuse("the flash channel needs a device: a CSV file of levels, or a histogram");
  const FlashDevice device = CheckedDevice(spec.device(), false);
  if (device.form() == FlashDevice::Form::kHistogram && !spec.rber().empty())
    Refuse("rber: a histogram is used as it was measured, and has no sweep");
  CheckAxis(axis, spec);
  NormaliseReads(spec);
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
  return cell(
      StateAtRber(cell, 1 / kLargestScale, kLargestScale, spec.rber(0), "deviations times"));
}

Channel NlmOf(const v1::ChannelPoint& point) {
  return ReadCell(NlmCell(point.wear()), VectorOf(point.thresholds()));
}

Channel ListedCellsOf(const v1::ChannelPoint& point) {
  const int bins = point.thresholds_size() + 1;
  CellChannel channel;
  for (int first = 0; first + bins <= point.transitions_size(); first += bins) {
    const auto row = point.transitions().begin() + first;
    channel.transition.emplace_back(row, row + bins);
  }
  channel.bits = std::countr_zero(channel.transition.size());
  return channel;
}

}  // namespace subfloor
