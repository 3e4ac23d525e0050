#include "common/decoder/settings.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/code/chain.h"
#include "common/code/layers.h"
#include "common/input_error.h"
#include "common/text/prose_list.h"

namespace subfloor {
namespace {

static_assert(std::ranges::all_of(kDecoders,
                                  [](const DecoderKind& kind) {
                                    return &DecoderKindOf(kind.algorithm) == &kind;
                                  }),
              "kDecoders is in the order of Algorithm");

// Far more than any decoder is run for. It keeps a slip of the keyboard from hanging a task.
constexpr int kMaxIterations = 100'000;
// Totals have 16 bits, which hold the sum of 16 messages of this width. Min-sum can go wider.
constexpr int kMaxFixedBits = 12;
constexpr int kMaxWideBits = 16;
// A float holds every whole number of this many bits.
constexpr int kMaxTotalBits = 24;
// Every thread has a decoder, so a larger one would exhaust the memory of a usual machine.
constexpr double kMaxDecoderBytes = 4e9;
// A single-precision Hadamard transform resolves probabilities down to about e^-16.
constexpr double kLargestSymbolClip = 16;

std::string DecodersWith(bool DecoderKind::*ability) {
  std::vector<std::string_view> names;
  for (const DecoderKind& kind : kDecoders) {
    if (kind.*ability) names.push_back(kind.name);
  }
  return ProseList(names, "or");
}

void CheckWidths(const DecoderSettings& settings, int bits) {
  const int least = std::max(2, settings.fixed->fraction_bits + 1);
  if (const int width = settings.channel_bits.value_or(bits); width < least || width > kMaxWideBits)
    Refuse("channel_bits: %d is not in %d to %d", width, least, kMaxWideBits);
  const int widest = std::max(bits, settings.channel_bits.value_or(0));
  if (const int width = settings.total_bits.value_or(widest);
      width < widest || width > kMaxTotalBits) {
    Refuse(
        "total_bits: %d is not in %d to %d; a total is at least as wide as a message and a channel "
        "value",
        width, widest, kMaxTotalBits);
  }
}

void CheckFixed(const DecoderSettings& settings, const Code& code) {
  const FixedFormat& format = *settings.fixed;
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  if (kind.hard_input) Refuse("fixed: %s takes hard decisions, which have no format", kind.name);
  const int64_t bits = int64_t{format.integer_bits} + format.fraction_bits;
  const int most = kind.offset_and_scale ? kMaxWideBits : kMaxFixedBits;
  if (format.integer_bits < 1 || format.fraction_bits < 0 || bits < 2 || bits > most) {
    Refuse(
        "fixed: %d.%d is out of range; a format of %s has 2 to %d bits, at least one before the "
        "point",
        format.integer_bits, format.fraction_bits, kind.name, most);
  }
  CheckWidths(settings, static_cast<int>(bits));
  const int sum_bits = kind.offset_and_scale ? kMaxTotalBits : 16;
  if (kind.soft_messages &&
      int64_t{format.max_steps()} * code.max_variable_degree() >= 1 << (sum_bits - 1)) {
    Refuse("fixed: sums of %d messages of %d bits do not fit in %d bits; use fewer bits",
           code.max_variable_degree(), bits, sum_bits);
  }
  if (code.q() > 2 && format.max_steps() * format.step() > kLargestSymbolClip) {
    Refuse("fixed: over GF(%d) a format has at most 5 integer bits", code.q());
  }
  const auto check_steps = [&](const char* name, double value) {
    if (std::fmod(value, format.step()) != 0)
      Refuse("%s: %g is not a multiple of the fixed-point step, %g", name, value, format.step());
  };
  for (size_t i = 0; i <= settings.offsets.size(); ++i) check_steps("offset", settings.OffsetAt(i));
  check_steps("clip", settings.clip.value_or(0));
}

// Refuses the settings that belong to other decoders.
void CheckServed(const DecoderSettings& settings, const Code& code) {
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  const auto only_for = [&](bool DecoderKind::*ability, bool given, const char* what) {
    if (given && !(kind.*ability)) Refuse("%s to the %s decoder", what, DecodersWith(ability));
  };
  const bool listed = settings.listed_iterations() > 0;
  only_for(&DecoderKind::offset_and_scale,
           !settings.unsatisfied_scales.empty() || !settings.channel_weights.empty(),
           "unsatisfied_scale and channel_weight belong");
  const bool widths = settings.channel_bits || settings.total_bits;
  only_for(&DecoderKind::offset_and_scale, settings.offset != 0 || settings.scale != 1 || listed,
           "offset and scale belong");
  only_for(&DecoderKind::offset_and_scale, widths, "channel_bits and total_bits belong");
  only_for(&DecoderKind::flip_threshold, settings.flip_threshold.has_value(),
           "flip_threshold belongs");
  only_for(&DecoderKind::soft_messages,
           settings.clip || settings.window || settings.schedule == Schedule::kLayered,
           "a clip, a window and the layered schedule belong");
  if (widths && !settings.fixed)
    Refuse("channel_bits and total_bits need a format in fixed, such as 4.2");
  if (listed && settings.window)
    Refuse(
        "a window takes one offset and one scale, and no list, unsatisfied_scale or "
        "channel_weight");
  if (settings.flip_threshold.value_or(1) < 1) Refuse("flip_threshold: must be at least 1");
  if (kind.hard_input && !code.punctured().empty())
    Refuse("decoder: %s needs a hard decision for every column, and %d are punctured", kind.name,
           code.punctured().size());
  if (settings.plugin.empty() == (settings.algorithm == Algorithm::kPlugin)) {
    Refuse("%s", settings.plugin.empty() ? "the plugin decoder needs --plugin FILE"
                                         : "plugin: goes with the plugin decoder");
  }
  if (!settings.counted.empty() && settings.counted.back() >= code.n())
    Refuse("information: there is no column %d; they run from 0 to %d", settings.counted.back(),
           code.n() - 1);
  const int counted =
      (settings.counted.empty() ? code.n() : static_cast<int>(settings.counted.size())) *
      code.field().digits();
  if (settings.outer_t < 0 || settings.outer_t >= counted)
    Refuse("outer_t: %d is not in 0 to %d, since %d bits count", settings.outer_t, counted - 1,
           counted);
  if (settings.outer_t > 0 && code.q() == 3) Refuse("outer_t: a code over GF(3) has no bits");
}

void CheckMessages(const DecoderSettings& settings, const Code& code) {
  const double clip = EffectiveClip(settings, code.q());
  if (!(clip > 0 && clip <= LargestClip(settings, code.q()))) {
    Refuse("clip: %g must be above 0 and at most %g for this decoder", clip,
           LargestClip(settings, code.q()));
  }
  const auto check_factor = [](const char* name, double value) {
    if (!(value > 0 && value <= kLargestFactor))
      Refuse("%s: %g must be above 0 and below 2", name, value);
  };
  for (size_t i = 0; i <= settings.listed_iterations(); ++i) {
    check_factor("scale", settings.ScaleAt(i));
    check_factor("unsatisfied_scale", settings.UnsatisfiedScaleAt(i));
    check_factor("channel_weight", settings.ChannelWeightAt(i));
    if (!(settings.OffsetAt(i) >= 0 && settings.OffsetAt(i) < clip))
      Refuse("offset: %g must be at least 0 and below the clip, %g", settings.OffsetAt(i), clip);
  }
}

void CheckLayerOrder(const DecoderSettings& settings, const Code& code) {
  if (settings.schedule != Schedule::kLayered || settings.window)
    Refuse("layer_order: it goes with the layered schedule, without a window");
  const int layers = static_cast<int>(LayersOf(code).size());
  std::vector<int> turns(layers);
  for (const int layer : settings.layer_order) {
    if (layer < 0 || layer >= layers)
      Refuse("layer_order: there is no layer %d; they run from 0 to %d", layer, layers - 1);
    if (++turns[layer] > 1) Refuse("layer_order: layer %d is given twice", layer);
  }
  if (const auto missing = std::ranges::find(turns, 0); missing != turns.end())
    Refuse("layer_order: layer %d is missing; they run from 0 to %d", missing - turns.begin(),
           layers - 1);
}

double StoredMessages(const DecoderSettings& settings, const Code& code) {
  if (!settings.window) return code.edges();
  int most = 0;
  for (const Stretch& stretch : WindowPositions(code, *settings.window)) {
    most =
        std::max(most, code.first_edge(stretch.reach.end) - code.first_edge(stretch.reach.first));
  }
  return 2.0 * most;
}

}  // namespace

bool IsWideFixed(const DecoderSettings& settings, const Code& code) {
  if (!settings.fixed || !DecoderKindOf(settings.algorithm).offset_and_scale) return false;
  const FixedFormat& format = *settings.fixed;
  return std::max(format.integer_bits + format.fraction_bits, settings.channel_bits.value_or(0)) >
             kMaxFixedBits ||
         settings.total_bits.value_or(0) > 16 ||
         int64_t{format.max_steps()} * code.max_variable_degree() > INT16_MAX;
}

int TotalLimit(const DecoderSettings& settings, const Code& code) {
  const int reach = settings.fixed->max_steps() * std::max(2, code.max_variable_degree());
  int bits = reach <= INT8_MAX && settings.channel_bits.value_or(0) <= 8 ? 8 : 16;
  if (IsWideFixed(settings, code)) bits = kMaxTotalBits;
  return (1 << (settings.total_bits.value_or(bits) - 1)) - 1;
}

double LargestClip(const DecoderSettings& settings, int q) {
  if (settings.fixed) return settings.fixed->max_steps() * settings.fixed->step();
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  return q > 2 && kind.non_binary ? kLargestSymbolClip : kind.largest_clip;
}

double EffectiveClip(const DecoderSettings& settings, int q) {
  if (settings.clip) return *settings.clip;
  if (settings.fixed) return LargestClip(settings, q);
  // Both are a little below the largest clips of sum-product.
  return q > 2 ? 15 : 30;
}

void CheckDecoder(const DecoderSettings& settings, const Code& code) {
  if (settings.iterations < 0 || settings.iterations > kMaxIterations) {
    Refuse("iterations: %d is not in 0 to %d", settings.iterations, kMaxIterations);
  }
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  if (!kind.non_binary && code.q() > 2) {
    Refuse("decoder: %s is for binary codes, and this one is over GF(%d); use %s", kind.name,
           code.q(), DecodersWith(&DecoderKind::non_binary));
  }
  if (kind.only_fixed && !settings.fixed) {
    Refuse("fixed: %s needs a format, such as %d.%d", kind.name, kind.only_fixed->integer_bits,
           kind.only_fixed->fraction_bits);
  }
  if (settings.window && *settings.window < 1) Refuse("window: must be at least 1");
  CheckServed(settings, code);
  if (const char* fault = kind.fault != nullptr ? kind.fault(settings, code) : nullptr)
    Refuse("%s", fault);
  if (!settings.layer_order.empty()) CheckLayerOrder(settings, code);
  if (settings.fixed) CheckFixed(settings, code);
  if (kind.soft_messages) CheckMessages(settings, code);
  const double bytes = 64.0 * code.q() * (StoredMessages(settings, code) + 2.0 * code.n());
  if (bytes > kMaxDecoderBytes) {
    Refuse("decoding this code needs up to %.1f GB a thread; the limit is %g GB", bytes / 1e9,
           kMaxDecoderBytes / 1e9);
  }
}

}  // namespace subfloor
