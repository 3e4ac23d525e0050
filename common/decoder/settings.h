#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Raised whenever a change to noise or decoding alters a seeded result. It is part of the key of
// all stored work, and workers must agree on it with their coordinator.
inline constexpr int kKernelVersion = 1;

// In the order of the schema's DecoderSpec.Algorithm, and of kDecoders below.
enum class Algorithm {
  kSumProduct,
  kMinSum,
  kSoftXor,
  kGallagerB,
  kBitFlip,
  kGradientBitFlip,
  kPlugin,
  kGallagerBMajority
};
enum class Schedule { kFlooding, kLayered };

// A symmetric fixed-point format for log-likelihood ratios (LLRs).
struct FixedFormat {
  int integer_bits = 4;  // With the sign.
  int fraction_bits = 2;

  double step() const { return std::ldexp(1.0, -fraction_bits); }
  int max_steps() const { return (1 << (integer_bits + fraction_bits - 1)) - 1; }
  // The nearest value in steps, saturated.
  int Quantise(double llr) const {
    return static_cast<int>(
        std::lround(std::fmax(-max_steps(), std::fmin(max_steps(), llr / step()))));
  }
};

// Min-sum's scales and weights have 15 fraction bits in fixed point, and one before the point.
inline constexpr double kLargestFactor = 2 - 0x1p-15;

struct DecoderSettings {
  Algorithm algorithm = Algorithm::kSumProduct;
  Schedule schedule = Schedule::kFlooding;
  int iterations = 50;
  std::optional<FixedFormat> fixed;
  // Min-sum sends max(scale * minimum - offset, 0).
  double offset = 0;
  double scale = 1;
  // If they are not empty, these replace the two: a value for each iteration, and the last goes on.
  std::vector<double> offsets;
  std::vector<double> scales;
  // Widths of their own for the channel's values and the totals, with the step of `fixed`.
  std::optional<int> channel_bits;
  std::optional<int> total_bits;
  std::optional<int> flip_threshold;
  std::string plugin;  // Its hash.
  // The columns whose errors count, ascending. If there are none, all do.
  std::vector<int> counted;
  // The largest LLR in a message from a check. Left out, it is the default for the decoder.
  std::optional<double> clip;
  // A sliding window of this many constraint lengths, with `iterations` at each position.
  std::optional<int> window;
  // If it is not empty, the order in which a layered decoder takes the code's Layers.
  std::vector<int> layer_order;
  // Min-sum, by iteration as above. The first replaces the scale at a check where the product of
  // the totals is not positive. The second multiplies the channel's value in each total.
  std::vector<double> unsatisfied_scales;
  std::vector<double> channel_weights;
  // An outer code corrects a frame with up to this many wrong bits among those that count.
  int outer_t = 0;

  // The first iteration is number 0.
  double OffsetAt(size_t iteration) const { return ValueAt(offsets, iteration, offset); }
  double ScaleAt(size_t iteration) const { return ValueAt(scales, iteration, scale); }
  double UnsatisfiedScaleAt(size_t iteration) const {
    return ValueAt(unsatisfied_scales, iteration, ScaleAt(iteration));
  }
  double ChannelWeightAt(size_t iteration) const { return ValueAt(channel_weights, iteration, 1); }
  // The length of the longest of those lists.
  size_t listed_iterations() const {
    return std::max(
        {offsets.size(), scales.size(), unsatisfied_scales.size(), channel_weights.size()});
  }
  // `fixed` with another width, if one is given.
  FixedFormat FormatOf(std::optional<int> bits) const {
    return bits ? FixedFormat{*bits - fixed->fraction_bits, fixed->fraction_bits} : *fixed;
  }

 private:
  static double ValueAt(const std::vector<double>& list, size_t at, double otherwise) {
    return list.empty() ? otherwise : list[std::min(at, list.size() - 1)];
  }
};

// One row of the table of decoders. Its constructor is in worker/decoder/lane_decoder.cc.
struct DecoderKind {
  Algorithm algorithm;
  std::string_view name;
  std::string_view help;

  bool non_binary = false;        // It also decodes codes over larger fields than GF(2).
  bool offset_and_scale = false;  // It serves those, their kin, and separate widths.
  // It passes soft messages, so it has a clip, schedules and a window, and can serve a detector.
  bool soft_messages = true;
  bool hard_input = false;  // It sees only the signs of the LLRs, so it has no use for erasures.
  bool flip_threshold = false;
  // Set if it has no floating-point form. This is then the format that a spec gets by default.
  std::optional<FixedFormat> only_fixed;

  // These two apply to a binary code in floating point.
  bool takes_llrs = false;  // Otherwise its input is likelihood ratios.
  double largest_clip = 0;

  // A check of its own, if it has one: what is wrong with the settings, or null.
  const char* (*fault)(const DecoderSettings& settings, const Code& code) = nullptr;
};

// The first is the default.
inline constexpr std::array kDecoders = {
    DecoderKind{
        .algorithm = Algorithm::kSumProduct,
        .name = "sum-product",
        .help = "Belief propagation; over GF(q) the FFT-QSPA",
        .non_binary = true,
        // The ratios of two messages must multiply without overflowing a float, at about e^88.
        .largest_clip = 40,
        .fault = [](const DecoderSettings& settings, const Code& code) -> const char* {
          if (!settings.fixed || code.q() > 2) return nullptr;
          return "fixed: binary sum-product runs in floating point; soft-xor is its fixed-point "
                 "form";
        }},
    DecoderKind{.algorithm = Algorithm::kMinSum,
                .name = "min-sum",
                .help = "Min-sum with an offset and a scale",
                .offset_and_scale = true,
                .takes_llrs = true,
                // It only adds and compares, so this is large enough to mean no clipping.
                .largest_clip = 1e6},
    DecoderKind{.algorithm = Algorithm::kSoftXor,
                .name = "soft-xor",
                .help = "Belief propagation in fixed point, two messages at a time",
                .only_fixed = FixedFormat{4, 2}},
    DecoderKind{.algorithm = Algorithm::kGallagerB,
                .name = "gallager-b",
                .help = "Gallager's algorithm B, on hard decisions",
                .soft_messages = false,
                .hard_input = true,
                .flip_threshold = true,
                .takes_llrs = true},
    DecoderKind{.algorithm = Algorithm::kBitFlip,
                .name = "bit-flip",
                .help = "Flips every bit that has enough unsatisfied checks",
                .soft_messages = false,
                .hard_input = true,
                .flip_threshold = true,
                .takes_llrs = true},
    DecoderKind{.algorithm = Algorithm::kGradientBitFlip,
                .name = "gradient-bit-flip",
                .help = "Gradient-descent bit flipping, on hard decisions",
                .soft_messages = false,
                .hard_input = true,
                .takes_llrs = true},
    DecoderKind{.algorithm = Algorithm::kPlugin,
                .name = "plugin",
                .help = "Your own decoder, from --plugin FILE",
                .soft_messages = false,
                .takes_llrs = true},
    DecoderKind{.algorithm = Algorithm::kGallagerBMajority,
                .name = "gallager-b-majority",
                .help = "Gallager B where the channel only breaks ties, as AFF3CT's GALB",
                .soft_messages = false,
                .hard_input = true,
                .takes_llrs = true},
};

constexpr const DecoderKind& DecoderKindOf(Algorithm algorithm) {
  return kDecoders.at(static_cast<size_t>(algorithm));
}

// Whether 16 bits are too few for the decoder's sums. It then holds its steps in floats, exactly.
bool IsWideFixed(const DecoderSettings& settings, const Code& code);

// Where a variable's total saturates in binary fixed point, in steps. Unless total_bits says, it
// has 8 bits if all of its messages together fit in them, and otherwise 16, or 24 if it is wide.
int TotalLimit(const DecoderSettings& settings, const Code& code);

// Whether min-sum has settings that its fastest form leaves out.
inline bool NeedsGeneralMinSum(const DecoderSettings& settings, const Code& code) {
  return settings.listed_iterations() > 0 || settings.scale > 1 || settings.channel_bits ||
         settings.total_bits || IsWideFixed(settings, code);
}

// The most that the decoder's arithmetic holds.
double LargestClip(const DecoderSettings& settings, int q);

// The clip that applies: the one that was set, or else the most that the arithmetic holds well.
double EffectiveClip(const DecoderSettings& settings, int q);

// Throws InputError unless there is a decoder with these settings for this code.
void CheckDecoder(const DecoderSettings& settings, const Code& code);

}  // namespace subfloor
