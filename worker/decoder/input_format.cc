#include "worker/decoder/input_format.h"

#include <algorithm>

#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

InputFormat::Type TypeOf(const Code& code, const DecoderSettings& settings) {
  using Type = InputFormat::Type;
  if (IsWideFixed(settings, code)) return Type::kLlr;
  if (IsLayeredOnBytes(settings, code)) return Type::kSteps8;
  if (settings.fixed && code.q() == 2) {
    return TotalLimit(settings, code) == INT8_MAX && !NeedsGeneralMinSum(settings, code)
               ? Type::kSteps8
               : Type::kSteps16;
  }
  return DecoderKindOf(settings.algorithm).takes_llrs ? Type::kLlr : Type::kRatios;
}

}  // namespace

bool IsLayeredOnBytes(const DecoderSettings& settings, const Code& code) {
  return settings.algorithm == Algorithm::kMinSum && settings.schedule == Schedule::kLayered &&
         settings.fixed && !settings.window && !NeedsGeneralMinSum(settings, code) &&
         2 * settings.fixed->max_steps() <= INT8_MAX &&
         int64_t{settings.fixed->max_steps()} * (code.max_variable_degree() + 1) <= INT16_MAX;
}

InputFormat::InputFormat(const Code& code, const DecoderSettings& settings)
    : type(TypeOf(code, settings)),
      fixed(settings.fixed ? settings.FormatOf(settings.channel_bits) : FixedFormat{}),
      rounded_later(IsWideFixed(settings, code)),
      n(code.n()),
      symbol_bits(code.field().bits()),
      planes(code.q() - 1),
      transmissions(code.transmissions()),
      stride(RoundUp(n, kMaxVectorBytes)) {}

size_t InputFormat::bytes() const {
  const size_t width = type == Type::kSteps8 ? 1 : (type == Type::kSteps16 ? 2 : sizeof(float));
  return width * planes * stride;
}

double InputFormat::Llr(const std::byte* input, int variable, int x) const {
  const auto* floats = reinterpret_cast<const float*>(input);
  switch (type) {
    case Type::kSteps8:
      return fixed.step() * reinterpret_cast<const int8_t*>(input)[variable];
    case Type::kSteps16:
      return fixed.step() * reinterpret_cast<const int16_t*>(input)[variable];
    case Type::kLlr:
      return rounded_later ? fixed.step() * fixed.Quantise(floats[variable]) : floats[variable];
    case Type::kRatios:
      break;
  }
  return 0.0 - std::log(std::max<double>(floats[(x - 1) * stride + variable], 1e-300));
}

void InputFormat::CopyLlrs(const std::byte* input, std::span<float> llrs) const {
  if (type == Type::kLlr && !rounded_later) {
    std::copy_n(reinterpret_cast<const float*>(input), n, llrs.begin());
    return;
  }
  for (int v = 0; v < n; ++v) llrs[v] = static_cast<float>(Llr(input, v));
}

void InputFormat::SetLlr(double llr, std::byte* input, int variable, int x) const {
  auto* floats = reinterpret_cast<float*>(input);
  const double limited = std::clamp<double>(llr, -kMaxInputLlr, kMaxInputLlr);
  switch (type) {
    case Type::kSteps8:
      reinterpret_cast<int8_t*>(input)[variable] = static_cast<int8_t>(fixed.Quantise(llr));
      return;
    case Type::kSteps16:
      reinterpret_cast<int16_t*>(input)[variable] = static_cast<int16_t>(fixed.Quantise(llr));
      return;
    case Type::kLlr:
      floats[variable] = static_cast<float>(limited);
      return;
    case Type::kRatios:
      floats[(x - 1) * stride + variable] = static_cast<float>(
          planes > 1 ? std::min<double>(std::exp(-llr), kMaxSymbolRatio) : std::exp(-limited));
  }
}

}  // namespace subfloor
