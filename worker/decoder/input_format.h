#pragma once

#include <cstddef>
#include <span>

#include "common/code/code.h"
#include "common/decoder/settings.h"

namespace subfloor {

// A binary float input is limited to this LLR, which keeps its likelihood ratio a normal float.
inline constexpr float kMaxInputLlr = 80;
// Over a larger field, no value is more than e^40 times as likely as the one sent.
inline constexpr float kMaxSymbolRatio = 2.35e17F;

// Whether the decoder is layered min-sum on a whole code, with messages that fit in 7 bits. It then
// works on bytes, however wide its totals are.
bool IsLayeredOnBytes(const DecoderSettings& settings, const Code& code);

// How a sampler hands one frame to a decoder. Everything is relative to the word sent, so the
// decoder works in that word's coset and the right answer is always zero.
struct InputFormat {
  enum class Type {
    kSteps8,   // int8_t: the LLR, log P(0) / P(1), in fixed-point steps.
    kSteps16,  // int16_t: the same.
    kLlr,      // float: the LLR.
    kRatios,   // float: plane x - 1 holds P(x) / P(0), for x from 1 to q - 1.
  };

  InputFormat(const Code& code, const DecoderSettings& settings);

  size_t bytes() const;

  // log P(0) / P(x) of a variable, as the decoder takes it.
  double Llr(const std::byte* input, int variable, int x = 1) const;
  // The same for all the variables of a binary code.
  void CopyLlrs(const std::byte* input, std::span<float> llrs) const;
  // Rounds and saturates as a sampler does.
  void SetLlr(double llr, std::byte* input, int variable, int x = 1) const;

  Type type;
  FixedFormat fixed;   // Of the channel's values, for a decoder in fixed point.
  bool rounded_later;  // The type is kLlr, and the decoder itself rounds to that format.
  int n;
  int symbol_bits;
  int planes;
  int transmissions;  // As the code has them.
  int stride;         // From one plane to the next: n, padded to whole vectors.
};

}  // namespace subfloor
