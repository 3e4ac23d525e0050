#include "common/wire/experiment.h"

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/enum_map.h"
#include "common/wire/messages/lists.h"

namespace subfloor {
namespace {

static_assert(kDecoders.size() == v1::DecoderSpec::Algorithm_MAX,
              "each DecoderSpec.Algorithm needs a row in kDecoders");

constexpr SettingFlag kDecoderFlags[] = {
    {"--decoder-file", "FILE", "A decoder's settings, as `tune` writes them; flags override them",
     "file"},
    {"--schedule", "NAME", "flooding (default), layered or window", "schedule"},
    {"--window", "N", "A sliding window of this many constraint lengths (default 4)", "window"},
    {"--iterations", "N",
     "The most iterations for a frame, position or pass (default 50; 20 on PR, 10000 on BEC)",
     "iterations"},
    {"--fixed", "I.F", "Fixed point: integer bits with the sign, fraction bits", "fixed"},
    {"--offset", "LLR", "Min-sum: subtracted from each message, or a list by iteration (default 0)",
     "offset"},
    {"--scale", "X", "Min-sum: multiplies each message, or a list by iteration (default 1)",
     "scale"},
    {"--unsatisfied-scale", "LIST",
     "Min-sum: in place of the scale at unsatisfied checks, by iteration (default: the scale)",
     "unsatisfied_scale"},
    {"--channel-weight", "LIST",
     "Min-sum: multiplies the channel's value in each total, by iteration (default 1)",
     "channel_weight"},
    {"--layer-order", "LIST", "The order of the block rows in the layered schedule, from 0",
     "layer_order"},
    {"--clip", "LLR", "The largest message (default 30; 15 over GF(q))", "clip"},
    {"--channel-bits", "N", "Min-sum in fixed point: the bits of a channel value", "channel_bits"},
    {"--total-bits", "N", "Min-sum in fixed point: the bits of a variable's total", "total_bits"},
    {"--flip-threshold", "N",
     "Gallager B and bit-flip: the checks that overturn a bit (default: a majority)",
     "flip_threshold"},
    {"--count", "WHAT", "The errors that count: in the codeword (default), or the information",
     "count"},
    {"--information", "LIST",
     "The columns to count, as in 0-323 (default: as `code info` lists them)", "information"},
    {"--outer-t", "T", "Count a frame only if more than T bits are wrong, as behind a BCH code",
     "outer_t"},
};

constexpr EnumMap<v1::DecoderSpec::Schedule_MAX, Schedule> kSchedules = {
    {v1::DecoderSpec::SCHEDULE_UNSPECIFIED, Schedule::kFlooding},
    {v1::DecoderSpec::FLOODING, Schedule::kFlooding},
    {v1::DecoderSpec::LAYERED, Schedule::kLayered},
    {v1::DecoderSpec::WINDOW, Schedule::kFlooding},
};

// A rough choice. A longer window decodes more like the whole chain, and costs time in proportion.
constexpr int kUsualWindow = 4;

const DecoderKind& DecoderRow(v1::DecoderSpec::Algorithm algorithm) {
  if (algorithm == v1::DecoderSpec::ALGORITHM_UNSPECIFIED) return kDecoders[0];
  if (!v1::DecoderSpec::Algorithm_IsValid(algorithm))
    Refuse("decoder %d is unknown to this version of Subfloor", algorithm);
  return kDecoders[algorithm - 1];
}

FixedFormat ParseFixed(std::string_view text) {
  const std::string lower = Lowercase(Trim(text));
  const std::vector<std::string_view> parts =
      Split(std::string_view(lower).substr(lower.starts_with('q') ? 1 : 0), ".");
  if (parts.size() != 2) {
    Refuse("fixed: %s is not a format such as 4.2 (integer bits with the sign, fraction bits)",
           Quote(text));
  }
  return {static_cast<int>(ParseInteger(parts[0], "fixed", 0, 64)),
          static_cast<int>(ParseInteger(parts[1], "fixed", 0, 64))};
}

}  // namespace

std::span<const SettingFlag> DecoderSettingFlags() { return kDecoderFlags; }

std::vector<int> CountedColumns(const v1::DecoderSpec& spec) {
  if (spec.information().empty()) return {};
  if (spec.count() == v1::DecoderSpec::CODEWORD)
    Refuse("information: goes with counting the information");
  std::vector<int> columns =
      ParseIntegerList(spec.information(), "information", 0, kMaxVariables - 1);
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  return columns;
}

int CountedDigits(const v1::DecoderSpec& spec, const Code& code) {
  const auto columns = static_cast<int>(CountedColumns(spec).size());
  return (columns > 0 ? columns : code.n()) * code.field().digits();
}

DecoderSettings DecoderOf(const v1::DecoderSpec& spec) {
  if (!spec.file().empty()) Refuse("decoder: a coordinator reads no file; send its settings");
  const bool implied =
      spec.algorithm() == v1::DecoderSpec::ALGORITHM_UNSPECIFIED && !spec.plugin().empty();
  const DecoderKind& kind = DecoderRow(implied ? v1::DecoderSpec::PLUGIN : spec.algorithm());
  DecoderSettings settings{.algorithm = kind.algorithm,
                           .schedule = kSchedules.at(spec.schedule()),
                           .fixed = kind.only_fixed};
  if (spec.schedule() == v1::DecoderSpec::WINDOW) settings.window = kUsualWindow;
  if (spec.has_window()) settings.window = spec.window();
  if (spec.has_iterations()) settings.iterations = spec.iterations();
  if (!spec.fixed().empty()) settings.fixed = ParseFixed(spec.fixed());
  if (spec.has_offset()) settings.offset = spec.offset();
  if (spec.has_scale()) settings.scale = spec.scale();
  if (spec.has_clip()) settings.clip = spec.clip();
  if ((spec.has_offset() && !spec.offsets().empty()) ||
      (spec.has_scale() && !spec.scales().empty()))
    Refuse("give one offset or scale, or a list of them, and not both");
  settings.offsets = VectorOf(spec.offsets());
  settings.scales = VectorOf(spec.scales());
  settings.layer_order = VectorOf(spec.layer_order());
  settings.unsatisfied_scales = VectorOf(spec.unsatisfied_scale());
  settings.channel_weights = VectorOf(spec.channel_weight());
  if (spec.has_channel_bits()) settings.channel_bits = spec.channel_bits();
  if (spec.has_total_bits()) settings.total_bits = spec.total_bits();
  if (spec.has_flip_threshold()) settings.flip_threshold = spec.flip_threshold();
  settings.plugin = Lowercase(spec.plugin());
  if (!settings.plugin.empty() && !IsHash(settings.plugin)) {
    Refuse("plugin: %s is no SHA-256 hash. A job never names a file; give that as --plugin FILE",
           Quote(spec.plugin()));
  }
  settings.counted = CountedColumns(spec);
  settings.outer_t = spec.outer_t();
  return settings;
}

v1::DecoderSpec DecoderMessage(const DecoderSettings& settings, int q) {
  v1::DecoderSpec spec;
  spec.set_algorithm(
      static_cast<v1::DecoderSpec::Algorithm>(static_cast<int>(settings.algorithm) + 1));
  spec.set_schedule(settings.window ? v1::DecoderSpec::WINDOW : v1::DecoderSpec::FLOODING);
  if (settings.schedule == Schedule::kLayered) spec.set_schedule(v1::DecoderSpec::LAYERED);
  if (settings.window) spec.set_window(*settings.window);
  spec.set_iterations(settings.iterations);
  if (settings.fixed) {
    spec.set_fixed(
        absl::StrFormat("%d.%d", settings.fixed->integer_bits, settings.fixed->fraction_bits));
  }
  if (DecoderKindOf(settings.algorithm).offset_and_scale) {
    if (settings.offsets.empty()) spec.set_offset(settings.offset);
    if (settings.scales.empty()) spec.set_scale(settings.scale);
    Assign(*spec.mutable_offsets(), settings.offsets);
    Assign(*spec.mutable_scales(), settings.scales);
    Assign(*spec.mutable_unsatisfied_scale(), settings.unsatisfied_scales);
    Assign(*spec.mutable_channel_weight(), settings.channel_weights);
  }
  Assign(*spec.mutable_layer_order(), settings.layer_order);
  if (DecoderKindOf(settings.algorithm).soft_messages) spec.set_clip(EffectiveClip(settings, q));
  if (settings.channel_bits) spec.set_channel_bits(*settings.channel_bits);
  if (settings.total_bits) spec.set_total_bits(*settings.total_bits);
  if (settings.flip_threshold) spec.set_flip_threshold(*settings.flip_threshold);
  spec.set_plugin(settings.plugin);
  if (!settings.counted.empty()) spec.set_count(v1::DecoderSpec::INFORMATION);
  spec.set_information(FormatIntegerList(settings.counted));
  if (settings.outer_t > 0) spec.set_outer_t(settings.outer_t);
  return spec;
}

}  // namespace subfloor
