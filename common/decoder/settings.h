#pragma once

#include <cmath>
#include <optional>

#include "common/code/code.h"

namespace subfloor {

// Raised whenever a change to noise or decoding alters a seeded result. It is part of the key of
// all stored work, and workers must agree on it with their coordinator.
inline constexpr int kKernelVersion = 1;

enum class Algorithm { kSumProduct, kMinSum, kSoftXor };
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

struct DecoderSettings {
  Algorithm algorithm = Algorithm::kSumProduct;
  Schedule schedule = Schedule::kFlooding;
  int iterations = 50;
  std::optional<FixedFormat> fixed;
  // Min-sum sends max(scale * minimum - offset, 0).
  double offset = 0;
  double scale = 1;
  // The largest LLR in a message from a check. Left out, it is the default for the decoder.
  std::optional<double> clip;
  // A sliding window of this many constraint lengths, with `iterations` at each position.
  std::optional<int> window;
};

// The clip that applies: the one that was set, or else the most that the arithmetic holds well.
double EffectiveClip(const DecoderSettings& settings, int q);

// Throws InputError unless there is a decoder with these settings for this code.
void CheckDecoder(const DecoderSettings& settings, const Code& code);

}  // namespace subfloor
