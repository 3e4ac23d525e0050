#include "common/decoder/settings.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/code/chain.h"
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
// Totals have 16 bits, which hold the sum of 16 messages of this width.
constexpr int kMaxFixedBits = 12;
// Every thread has a decoder, so a larger one would exhaust the memory of a usual machine.
constexpr double kMaxDecoderBytes = 4e9;
// A single-precision Hadamard transform resolves probabilities down to about e^-16.
constexpr double kLargestSymbolClip = 16;

double LargestClip(const DecoderSettings& settings, int q) {
  if (settings.fixed) return settings.fixed->max_steps() * settings.fixed->step();
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  return q > 2 && kind.non_binary ? kLargestSymbolClip : kind.largest_clip;
}

std::string DecodersWith(bool DecoderKind::*ability) {
  std::vector<std::string_view> names;
  for (const DecoderKind& kind : kDecoders) {
    if (kind.*ability) names.push_back(kind.name);
  }
  return ProseList(names, "or");
}

void CheckFixed(const DecoderSettings& settings, const Code& code) {
  const FixedFormat& format = *settings.fixed;
  const int64_t bits = int64_t{format.integer_bits} + format.fraction_bits;
  if (format.integer_bits < 1 || format.fraction_bits < 0 || bits < 2 || bits > kMaxFixedBits) {
    Refuse("fixed: %d.%d is out of range; a format has 2 to %d bits, at least one before the point",
           format.integer_bits, format.fraction_bits, kMaxFixedBits);
  }
  if (int64_t{format.max_steps()} * code.max_variable_degree() > INT16_MAX) {
    Refuse("fixed: sums of %d messages of %d bits do not fit in 16 bits; use fewer bits",
           code.max_variable_degree(), bits);
  }
  if (code.q() > 2 && format.max_steps() * format.step() > kLargestSymbolClip) {
    Refuse("fixed: over GF(%d) a format has at most 5 integer bits", code.q());
  }
  for (const auto& [name, value] :
       {std::pair{"offset", settings.offset}, std::pair{"clip", settings.clip.value_or(0)}}) {
    if (std::fmod(value, format.step()) != 0) {
      Refuse("%s: %g is not a multiple of the fixed-point step, %g", name, value, format.step());
    }
  }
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

double EffectiveClip(const DecoderSettings& settings, int q) {
  if (settings.clip) return *settings.clip;
  if (settings.fixed) return LargestClip(settings, q);
  // Both are a little below the largest clips of sum-product.
  return q > 2 ? 15 : 30;
}

void CheckDecoder(const DecoderSettings& settings, const Code& code) {
  if (settings.iterations < 1 || settings.iterations > kMaxIterations) {
    Refuse("iterations: %d is not in 1 to %d", settings.iterations, kMaxIterations);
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
  if (!kind.offset_and_scale && (settings.offset != 0 || settings.scale != 1)) {
    Refuse("offset and scale belong to the %s decoder",
           DecodersWith(&DecoderKind::offset_and_scale));
  }
  if (!(settings.scale > 0 && settings.scale <= 1)) {
    Refuse("scale: %g must be above 0 and at most 1", settings.scale);
  }
  if (const char* fault = kind.fault != nullptr ? kind.fault(settings, code) : nullptr)
    Refuse("%s", fault);
  if (settings.fixed) CheckFixed(settings, code);
  const double clip = EffectiveClip(settings, code.q());
  if (!(clip > 0 && clip <= LargestClip(settings, code.q()))) {
    Refuse("clip: %g must be above 0 and at most %g for this decoder", clip,
           LargestClip(settings, code.q()));
  }
  if (!(settings.offset >= 0 && settings.offset < clip)) {
    Refuse("offset: %g must be at least 0 and below the clip, %g", settings.offset, clip);
  }
  const double bytes = 64.0 * code.q() * (StoredMessages(settings, code) + 2.0 * code.n());
  if (bytes > kMaxDecoderBytes) {
    Refuse("decoding this code needs up to %.1f GB a thread; the limit is %g GB", bytes / 1e9,
           kMaxDecoderBytes / 1e9);
  }
}

}  // namespace subfloor
