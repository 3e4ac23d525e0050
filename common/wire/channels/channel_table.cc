#include "common/wire/channels/channel_table.h"

#include <algorithm>
#include <array>

#include "common/channel/nlm.h"
#include "common/input_error.h"
#include "common/wire/channels/flash_channels.h"
#include "common/wire/channels/memoryless_channels.h"
#include "common/wire/channels/recording_channel.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {
namespace {

constexpr Sweep kEbn0{
    .name = "ebn0", .title = "Eb/N0 (dB)", .in_db = true, .larger_is_noisier = false};
constexpr Sweep kSnr{.name = "snr", .title = "SNR (dB)", .in_db = true, .larger_is_noisier = false};
constexpr Sweep kWear{.name = "wear",
                      .title = "Wear (cycles over the rated endurance)",
                      .in_db = false,
                      .larger_is_noisier = true};
constexpr Sweep kEsn0{.name = "esn0",
                      .title = "Es/N0 (dB)",
                      .in_db = true,
                      .larger_is_noisier = false,
                      .prefix = "Es/N0 "};
constexpr Sweep kSigma{.name = "sigma",
                       .title = "Deviation of the noise",
                       .in_db = false,
                       .larger_is_noisier = true,
                       .in_point = "swept_sigma"};
constexpr Sweep kErasure{
    .name = "erasure", .title = "Erasure probability", .in_db = false, .larger_is_noisier = true};
constexpr std::array kSweeps = {kEsn0, kSigma, kErasure, kEbn0, kSnr, kWear, kRberSweep};

constexpr ChannelAxis kOtherAwgnAxes[] = {{kEsn0, -100, 100}, {kSigma, 1e-5, 1e5}};

constexpr unsigned kDeviceFields = 1;
constexpr unsigned kReadFields = 2;
constexpr unsigned kRecordingFields = 4;
constexpr unsigned kScaleField = 8;
constexpr unsigned kTableField = 16;
constexpr unsigned kSectorField = 32;
constexpr unsigned kRadioFields = 64;
constexpr unsigned kFlashFields = kReadFields | kSectorField | kScaleField | kTableField;
constexpr FieldGroup kFieldGroups[] = {
    {kDeviceFields, "device: belongs"},
    {kReadFields, "reads, thresholds, page and retries belong", "Flash channels"},
    {kSectorField, "sector_bytes: belongs", "Flash channels and the bsc"},
    {kRadioFields, "modulation, fading and demapper belong"},
    {kRecordingFields, "the settings of a medium and its detector belong"},
    {kScaleField, "llr_scale: belongs"},
    {kTableField, "llr_table: belongs"},
};

constexpr ChannelFlag kChannelFlags[] = {
    {{"--ebn0", "SWEEP", "AWGN: Eb/N0 in dB, as 4.5 or 4,4.5 or 4:0.25:5", "ebn0"}},
    {{"--esn0", "SWEEP", "AWGN: Es/N0 in dB, for each symbol that is sent", "esn0"}},
    {{"--sigma", "SWEEP", "AWGN: the deviation of the noise on each axis, for symbols of energy 1",
      "sigma"}},
    {{"--modulation", "NAME", "AWGN: bpsk (default), qpsk, 16qam, 64qam or 256qam", "modulation"},
     kRadioFields},
    {{"--demapper", "NAME", "AWGN: the LLRs of QAM are exact (default) or max-log", "demapper"},
     kRadioFields},
    {{"--fading", "NAME", "AWGN: none (default), or rayleigh for a known gain on each symbol",
      "fading"},
     kRadioFields},
    {{"--erasure", "SWEEP", "BEC: the probability of an erasure", "erasure"}},
    {{"--llr-scale", "X", "The receiver multiplies every LLR by this (default 1)", "llr_scale"},
     kScaleField},
    {{"--llr-table", "LIST",
      "Flash and BSC: a fixed LLR for each bin, then the same for each further bit", "llr_table"},
     kTableField},
    {{"--rber", "SWEEP", "BSC and Flash: the raw bit error rate", "rber"}},
    {{"--wear", "SWEEP", "NLM and CHMM: cycles over the rated endurance", "wear"}},
    {{"--page", "N", "Flash: keep the codeword in one page, from 0, or in the worst, or in all",
      "page"},
     kReadFields},
    {{"--reads", "N",
      "Flash: the read voltages, or those at each threshold of a page (default: a hard read)",
      "reads"},
     kReadFields},
    {{"--retry-reads", "LIST", "Flash: the reads of each retry after a failure, as in 3,7",
      "retry_reads"},
     kReadFields},
    {{.field = "retries"}, kReadFields},
    {{"--thresholds", "LIST", "Flash: the read voltages (default: the most informative)",
      "thresholds"},
     kReadFields},
    {{"--sector-bytes", "N",
      "Flash and BSC: the sector for the UBER (default 512, or a page's information)",
      "sector_bytes"},
     kSectorField},
    {{"--device", "FILE", "CHMM and flash: a CSV file of levels or a histogram, or the preset tlc",
      "device"},
     kDeviceFields},
    {{"--snr", "SWEEP", "PR: the signal-to-noise ratio in dB", "snr"}},
    {{"--model", "NAME", "PR: full (default), or ideal for the target plus white noise",
      "recording.model"},
     kRecordingFields},
    {{"--target", "LIST", "PR: the partial-response target (default 8,14,2)", "recording.target"},
     kRecordingFields},
    {{"--density", "X", "PR: PW50 / T (default 1.4)", "recording.density"}, kRecordingFields},
    {{"--jitter", "X", "PR: the jitter's fraction of the noise (default 0.5)", "recording.jitter"},
     kRecordingFields},
    {{"--oversampling", "N", "PR: read-back samples a bit (default 4)", "recording.oversampling"},
     kRecordingFields},
    {{"--equaliser-taps", "N", "PR: the equaliser's length (default 11)",
      "recording.equaliser_taps"},
     kRecordingFields},
    {{"--detector", "NAME", "PR: pdnp or bcjr (default: pdnp on the full model)",
      "recording.detector"},
     kRecordingFields},
    {{"--predictor-taps", "N", "PR: the length of a noise predictor (default 2)",
      "recording.predictor_taps"},
     kRecordingFields},
    {{"--passes", "N", "PR: the most detector passes (default 10)", "recording.passes"},
     kRecordingFields},
};

constexpr ChannelKind kChannels[] = {
    {.kind = v1::ChannelSpec::AWGN,
     .name = "awgn",
     .help = "BPSK or QAM with additive white Gaussian noise",
     .axis = {kEbn0, -100, 100},
     .other_axes = kOtherAwgnAxes,
     .groups = kScaleField | kRadioFields,
     .ternary = true,
     .wcm_variant = v1::OptimizeSpec::ELEMENTARY,
     .normalise = NormaliseAwgn,
     .preparation = preparation::FromRate{DescribeAwgn},
     .make = AwgnOf},
    {.kind = v1::ChannelSpec::BSC,
     .name = "bsc",
     .help = "The binary symmetric channel",
     .axis = {kRberSweep, 0, 0.5},
     .groups = kSectorField | kScaleField | kTableField,
     .wcm_variant = v1::OptimizeSpec::GAST,
     .normalise = CheckAxisOnly,
     .preparation = preparation::Formula{DescribeBsc},
     .make = BscOf},
    {.kind = v1::ChannelSpec::BEC,
     .name = "bec",
     .help = "The binary erasure channel",
     .axis = {kErasure, 0, 1},
     // Peeling may take a step for each bit, and a frame ends as soon as it is stuck.
     .iterations = 10'000,
     .wcm_variant = v1::OptimizeSpec::GAST,
     .normalise = CheckAxisOnly,
     .preparation = preparation::Formula{DescribeBec},
     .make = BecOf},
    {.kind = v1::ChannelSpec::NLM,
     .name = "nlm",
     .help = "2-bit Flash by the normal-Laplace mixture model",
     .axis = {kWear, 0, kMaxNlmWear},
     .by_rber = true,
     .groups = kFlashFields,
     .wcm_variant = v1::OptimizeSpec::GAST,
     .normalise = NormaliseNlm,
     .preparation = preparation::PlacedReads{NlmCellAt, false},
     .make = NlmOf},
    {.kind = v1::ChannelSpec::CHMM,
     .name = "chmm",
     .help = "Flash whose levels are Gaussians that move with wear",
     .axis = {kWear, kMinChmmWear, kMaxChmmWear},
     .by_rber = true,
     .groups = kDeviceFields | kFlashFields,
     .wcm_variant = v1::OptimizeSpec::GAST,
     .normalise = NormaliseChmm,
     .preparation = preparation::PlacedReads{ChmmCellAt, true},
     .make = ListedCellsOf},
    {.kind = v1::ChannelSpec::FLASH,
     .name = "flash",
     .help = "Your own Flash device, as Gaussian levels or as a histogram",
     .axis = {kRberSweep, 1e-12, 0.25},
     .needs_sweep = false,
     .groups = kDeviceFields | kFlashFields,
     .wcm_variant = v1::OptimizeSpec::GAST,
     .normalise = NormaliseOwnDevice,
     .preparation = preparation::PlacedReads{OwnCellAt, true},
     .make = ListedCellsOf},
    {.kind = v1::ChannelSpec::PR,
     .name = "pr",
     .help = "Magnetic recording, equalised to a partial-response target",
     .axis = {kSnr, -20, 60},
     .groups = kRecordingFields,
     // The limit applies to each of the detector's passes, so it is lower than the usual one.
     .iterations = 20,
     .wcm_variant = v1::OptimizeSpec::BALANCED,
     .normalise = NormaliseRecording,
     .preparation = preparation::TrainedReceiver{},
     .make = RecordingOf},
};

constexpr bool EveryKindHasOneWholeRow() {
  for (int kind = 1; kind <= v1::ChannelSpec::Kind_MAX; ++kind) {
    const auto serves = [&](const ChannelKind& row) {
      return row.kind == kind && !row.name.empty() && !row.axis.sweep.name.empty() &&
             row.wcm_variant != v1::OptimizeSpec::VARIANT_UNSPECIFIED;
    };
    if (std::count_if(std::begin(kChannels), std::end(kChannels), serves) != 1) return false;
  }
  return true;
}
static_assert(EveryKindHasOneWholeRow(), "each ChannelSpec.Kind needs a row in kChannels");

const ChannelKind& ChannelRow(v1::ChannelSpec::Kind kind) {
  for (const ChannelKind& row : kChannels) {
    if (row.kind == kind) return row;
  }
  Refuse("channel kind %d is unknown to this version of Subfloor", kind);
}

}  // namespace

std::span<const ChannelKind> ChannelKinds() { return kChannels; }
std::span<const Sweep> Sweeps() { return kSweeps; }
std::span<const FieldGroup> ChannelFieldGroups() { return kFieldGroups; }
std::span<const ChannelFlag> ChannelSettingFlags() { return kChannelFlags; }

const ChannelKind& ChannelKindOf(const v1::ChannelSpec& spec) {
  return spec.kind() == v1::ChannelSpec::KIND_UNSPECIFIED ? kChannels[0] : ChannelRow(spec.kind());
}

const ChannelKind& ChannelKindOf(const v1::ChannelPoint& point) { return ChannelRow(point.kind()); }

std::optional<ChannelAxis> AxisOf(const v1::ChannelSpec& spec) {
  if (!spec.device().voltages().empty()) return std::nullopt;
  for (const ChannelAxis& axis : ChannelKindOf(spec).other_axes) {
    if (!SweepValues(spec, axis.sweep).empty()) return axis;
  }
  return ChannelKindOf(spec).axis;
}

}  // namespace subfloor
