#include "server/jobs/normalise_channel.h"

#include <algorithm>
#include <map>

#include "common/channel/nlm.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/wire/channel.h"
#include "common/wire/enum_names.h"

namespace subfloor {
namespace {

using v1::ChannelSpec;
using Values = google::protobuf::RepeatedField<double>;

void CheckRange(const char* name, double value, double low, double high) {
  if (!(value >= low && value <= high)) {
    Refuse("%s: %g is outside the range %.3g to %.3g", name, value, low, high);
  }
}

void CheckRange(const char* name, const Values& values, double low, double high) {
  for (const double value : values) CheckRange(name, value, low, high);
}

void CheckSweep(const ChannelSpec& channel) {
  static const std::map<ChannelSpec::Kind, std::string> kAxes = {
      {ChannelSpec::AWGN, "ebn0"},        {ChannelSpec::BSC, "rber"},
      {ChannelSpec::NLM, "wear or rber"}, {ChannelSpec::CHMM, "wear or rber"},
      {ChannelSpec::PR, "snr"},           {ChannelSpec::FLASH, "rber"}};
  const std::string kind = EnumName(channel.kind());
  const std::string& axes = kAxes.at(channel.kind());
  int points = 0;
  for (const auto& [name, count] :
       {std::pair{"ebn0", channel.ebn0_size()}, std::pair{"rber", channel.rber_size()},
        std::pair{"wear", channel.wear_size()}, std::pair{"snr", channel.snr_size()}}) {
    if (count > 0 && axes.find(name) == std::string::npos)
      Refuse("%s: the %s channel is swept by %s", name, kind, axes);
    points += count;
  }
  if (points == 0 && channel.kind() != ChannelSpec::FLASH)
    Refuse("the %s channel needs %s", kind, axes);
  if (!channel.rber().empty() && !channel.wear().empty()) Refuse("give wear or rber, not both");
  if (points > kMaxSweepPoints)
    Refuse("the sweep has %d points; the limit is %d", points, kMaxSweepPoints);
  CheckRange("ebn0", channel.ebn0(), -100, 100);
  CheckRange("snr", channel.snr(), -20, 60);
  if (!IsFlash(channel)) CheckRange("rber", channel.rber(), 0, 0.5);
}

void CheckWear(const ChannelSpec& channel, const std::function<FlashCell(double)>& cell, double low,
               double high) {
  CheckRange("wear", channel.wear(), low, high);
  if (channel.rber().empty()) return;
  CheckRange("rber", channel.rber(), RawBitErrorRate(cell(low)), RawBitErrorRate(cell(high)));
}

void NormaliseDevice(ChannelSpec& channel) {
  if (channel.kind() == ChannelSpec::NLM) return CheckWear(channel, NlmCell, 0, kMaxNlmWear);
  if (!channel.device().file().empty())
    Refuse("device: give either a file or its levels, and to a coordinator only levels");
  const bool chmm = channel.kind() == ChannelSpec::CHMM;
  if (!channel.has_device()) {
    if (!chmm) Refuse("the flash channel needs a device: a CSV file of levels, or a histogram");
    *channel.mutable_device() = DeviceMessage(ChmmPreset());
  }
  const FlashDevice device = DeviceOf(channel.device());
  CheckDevice(device, "device");
  if (chmm != (device.form() == FlashDevice::Form::kWearing)) {
    Refuse("device: its levels %s with wear, so it goes with the %s channel",
           chmm ? "do not move" : "move", chmm ? "flash" : "chmm");
  }
  if (chmm) {
    CheckWear(
        channel, [&](double wear) { return DeviceCell(device, wear); }, kMinChmmWear, kMaxChmmWear);
  } else if (device.form() == FlashDevice::Form::kHistogram && !channel.rber().empty()) {
    Refuse("rber: a histogram is used as it was measured, and has no sweep");
  } else {
    CheckRange("rber", channel.rber(), 1e-12, 0.25);
  }
}

void NormaliseReads(ChannelSpec& channel) {
  const Values& thresholds = channel.thresholds();
  const int levels = channel.has_device() ? channel.device().levels_size() : 4;
  if (!channel.has_reads()) channel.set_reads(thresholds.empty() ? levels - 1 : thresholds.size());
  if (channel.reads() < 1 || channel.reads() > kMaxReads) {
    Refuse("reads: %d is not in 1 to %d", channel.reads(), kMaxReads);
  }
  if (!thresholds.empty() && thresholds.size() != channel.reads()) {
    Refuse("thresholds: there are %d, but reads is %d", thresholds.size(), channel.reads());
  }
  const double largest = channel.has_device() ? 1e100 : 1000;
  CheckRange("thresholds", thresholds, -largest, largest);
  for (int i = 1; i < thresholds.size(); ++i) {
    if (thresholds[i] <= thresholds[i - 1]) {
      Refuse("thresholds: they must rise, but %g follows %g", thresholds[i], thresholds[i - 1]);
    }
  }
  if (!channel.has_sector_bytes()) channel.set_sector_bytes(512);
  if (channel.sector_bytes() < 1)
    Refuse("sector_bytes: %d is not positive", channel.sector_bytes());
}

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
  if (!spec.has_jitter()) spec.set_jitter(usual.jitter_share);
  if (!spec.has_oversampling()) spec.set_oversampling(usual.oversampling);
  if (!spec.has_equaliser_taps()) spec.set_equaliser_taps(11);
  CheckRange("density", spec.density(), 1, 4);
  CheckRange("jitter", spec.jitter(), 0, 0.95);
  CheckRange("oversampling", spec.oversampling(), 2, 16);
  CheckRange("equaliser_taps", spec.equaliser_taps(), 1, 31);
  if (spec.equaliser_taps() % 2 == 0)
    Refuse("equaliser_taps: %d is not odd", spec.equaliser_taps());
}

void NormaliseDetector(v1::RecordingSpec& spec, const Code& code) {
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

void NormaliseChannel(ChannelSpec& channel, const Code& code) {
  if (channel.kind() == ChannelSpec::KIND_UNSPECIFIED) channel.set_kind(ChannelSpec::AWGN);
  const std::string kind = EnumName(channel.kind());
  CheckSweep(channel);
  if (code.q() == 3 && channel.kind() != ChannelSpec::AWGN) {
    Refuse("the %s channel carries bits, so a code over GF(3) runs on awgn only", kind);
  }
  if (channel.has_device() && channel.kind() != ChannelSpec::CHMM &&
      channel.kind() != ChannelSpec::FLASH) {
    Refuse("device: belongs to the chmm and flash channels, not to %s", kind);
  }
  if (IsFlash(channel)) {
    NormaliseDevice(channel);
    NormaliseReads(channel);
  } else if (channel.has_reads() || !channel.thresholds().empty() || channel.has_sector_bytes()) {
    Refuse("reads, thresholds and sector_bytes belong to Flash channels, not to %s", kind);
  }
  if (channel.kind() == ChannelSpec::PR) {
    NormaliseMedium(*channel.mutable_recording());
    NormaliseDetector(*channel.mutable_recording(), code);
  } else if (channel.has_recording()) {
    Refuse("the settings of a medium and its detector belong to the pr channel, not to %s", kind);
  }
}

int CountPoints(const ChannelSpec& channel) {
  return std::max(
      1, channel.ebn0_size() + channel.rber_size() + channel.wear_size() + channel.snr_size());
}

}  // namespace subfloor
