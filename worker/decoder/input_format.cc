#include "worker/decoder/input_format.h"

#include <algorithm>

#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

// A variable's total is held in 8 bits when all of its messages together fit in them.
InputFormat::Type TypeOf(const Code& code, const DecoderSettings& settings) {
  using Type = InputFormat::Type;
  if (settings.fixed && code.q() == 2) {
    const int reach = settings.fixed->max_steps() * std::max(2, code.max_variable_degree());
    return reach <= INT8_MAX ? Type::kSteps8 : Type::kSteps16;
  }
  return DecoderKindOf(settings.algorithm).takes_llrs ? Type::kLlr : Type::kRatios;
}

}  // namespace

InputFormat::InputFormat(const Code& code, const DecoderSettings& settings)
    : type(TypeOf(code, settings)),
      fixed(settings.fixed.value_or(FixedFormat{})),
      n(code.n()),
      symbol_bits(code.field().bits()),
      planes(code.q() - 1),
      stride(RoundUp(n, kMaxVectorBytes)) {}

size_t InputFormat::bytes() const {
  const size_t width = type == Type::kSteps8 ? 1 : (type == Type::kSteps16 ? 2 : sizeof(float));
  return width * planes * stride;
}

}  // namespace subfloor
