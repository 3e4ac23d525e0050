#include "worker/channel/llr_input.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/llr_input.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

void WriteFloats(const InputFormat& format, float mean, float deviation, const float* values,
                 float* input) {
  const size_t stride = format.stride;
  const auto llr_at = [=](size_t at) HWY_ATTR {
    const Floats llr = Fma(LoadFloats(values + at), Splat(deviation), Splat(mean));
    return hn::Min(hn::Max(llr, Splat(-kMaxInputLlr)), Splat(kMaxInputLlr));
  };
  if (format.type == InputFormat::Type::kLlr) {
    for (size_t v = 0; v < stride; v += kFloatLanes) StoreFloats(llr_at(v), input + v);
    return;
  }
  const Floats largest = Splat(format.planes > 1 ? kMaxSymbolRatio : HUGE_VALF);
  for (size_t x = 1; x <= static_cast<size_t>(format.planes); ++x) {
    float* plane = input + (x - 1) * stride;
    if (std::has_single_bit(x)) {
      const size_t first = std::countr_zero(x) * stride;
      for (size_t v = 0; v < stride; v += kFloatLanes) {
        StoreFloats(hn::Min(Exp(hn::Neg(llr_at(first + v))), largest), plane + v);
      }
      continue;
    }
    const float* top = input + (std::bit_floor(x) - 1) * stride;
    const float* rest = input + (x - std::bit_floor(x) - 1) * stride;
    for (size_t v = 0; v < stride; v += kFloatLanes) {
      StoreFloats(hn::Min(LoadFloats(top + v) * LoadFloats(rest + v), largest), plane + v);
    }
  }
}

template <typename Step>
void WriteSteps(const InputFormat& format, float mean, float factor, const float* values,
                Step* input) {
  const hn::Rebind<Step, IntTag> d;
  const auto in_llr = static_cast<float>(1 / format.fixed.step());
  const Floats most = Splat(static_cast<float>(format.fixed.max_steps()));
  for (size_t v = 0, end = format.stride; v < end; v += kFloatLanes) {
    const Floats steps = Fma(LoadFloats(values + v), Splat(factor * in_llr), Splat(mean * in_llr));
    hn::StoreU(hn::DemoteTo(d, hn::NearestInt(hn::Min(hn::Max(steps, hn::Neg(most)), most))), d,
               input + v);
  }
}

void WriteAny(const InputFormat& format, float mean, float factor, const float* values,
              std::byte* input) {
  if (format.type == InputFormat::Type::kSteps8)
    return WriteSteps(format, mean, factor, values, reinterpret_cast<int8_t*>(input));
  if (format.type == InputFormat::Type::kSteps16)
    return WriteSteps(format, mean, factor, values, reinterpret_cast<int16_t*>(input));
  WriteFloats(format, mean, factor, values, reinterpret_cast<float*>(input));
}

void RaiseAll(size_t count, float* logs) {
  for (size_t i = 0; i < count; i += kFloatLanes) {
    const Floats log =
        hn::Min(hn::Max(LoadFloats(logs + i), Splat(-kMaxInputLlr)), Splat(kMaxInputLlr));
    StoreFloats(hn::Min(Exp(log), Splat(kMaxSymbolRatio)), logs + i);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(WriteAny);
HWY_EXPORT(RaiseAll);

void WriteBitLlrs(const InputFormat& format, float mean, float factor, const float* values,
                  std::byte* input) {
  HWY_DYNAMIC_DISPATCH(WriteAny)(format, mean, factor, values, input);
}

void RaiseLogRatios(const InputFormat& format, std::byte* input) {
  HWY_DYNAMIC_DISPATCH(RaiseAll)(format.bytes() / sizeof(float), reinterpret_cast<float*>(input));
}

}  // namespace subfloor
#endif
