// Float functions that give the same bits on every target. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_SIMD_MATH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_SIMD_MATH_INL_H_
#undef SUBFLOOR_WORKER_SIMD_MATH_INL_H_
#else
#define SUBFLOOR_WORKER_SIMD_MATH_INL_H_
#endif

#include <cmath>
#include <numbers>

#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::ScalableTag<int32_t>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;

inline constexpr size_t kFloatLanes = hn::MaxLanes(FloatTag());

HWY_INLINE Floats Splat(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Ints SplatInt(int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE Floats LoadFloats(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE void StoreFloats(Floats value, float* to) { hn::StoreU(value, FloatTag(), to); }
HWY_INLINE Ints BitsOf(Floats value) { return hn::BitCast(IntTag(), value); }
HWY_INLINE Floats FromBits(Ints bits) { return hn::BitCast(FloatTag(), bits); }

// a * b + c with one rounding, also on targets that have no such instruction.
HWY_INLINE Floats Fma(Floats a, Floats b, Floats c) {
#if HWY_NATIVE_FMA
  return hn::MulAdd(a, b, c);
#else
  float lanes[3][kFloatLanes];
  StoreFloats(a, lanes[0]);
  StoreFloats(b, lanes[1]);
  StoreFloats(c, lanes[2]);
  for (size_t i = 0; i < kFloatLanes; ++i) {
    lanes[0][i] = std::fma(lanes[0][i], lanes[1][i], lanes[2][i]);
  }
  return LoadFloats(lanes[0]);
#endif
}

// Coefficients in rising order.
template <typename... Higher>
HWY_INLINE Floats Polynomial(Floats x, float constant, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return Splat(constant);
  } else {
    return Fma(Polynomial(x, higher...), x, Splat(constant));
  }
}

// Turns each x into e^x for |x| <= 85, to a relative error of about 1e-7 (1 + |x|). That is one
// long chain of steps, so several go faster side by side.
template <size_t kCount>
HWY_INLINE void ExpOfEach(Floats (&x)[kCount]) {
  // Adding 1.5 * 2^23 leaves the nearest integer in the low bits.
  const Floats magic = Splat(0x1.8p23F);
  Floats shifted[kCount];
  Floats series[kCount];
  for (size_t i = 0; i < kCount; ++i) {
    shifted[i] = Fma(x[i], Splat(std::numbers::log2e_v<float>), magic);
    x[i] = Fma(shifted[i] - magic, Splat(-std::numbers::ln2_v<float>), x[i]);
    series[i] = Splat(1.F / 720);
  }
  HWY_UNROLL(6)
  for (const float coefficient : {1.F / 120, 1.F / 24, 1.F / 6, 1.F / 2, 1.F, 1.F}) {
    for (size_t i = 0; i < kCount; ++i) series[i] = Fma(series[i], x[i], Splat(coefficient));
  }
  for (size_t i = 0; i < kCount; ++i)
    x[i] = FromBits(BitsOf(series[i]) + hn::ShiftLeft<23>(BitsOf(shifted[i])));
}

HWY_INLINE Floats Exp(Floats x) {
  Floats alone[] = {x};
  ExpOfEach(alone);
  return alone[0];
}

// The natural logarithm of a positive, normal x.
HWY_INLINE Floats Log(Floats x) {
  constexpr int32_t kRootHalf = 0x3F3504F3;
  const Ints exponent = hn::ShiftRight<23>(BitsOf(x) - SplatInt(kRootHalf));
  const Floats mantissa = FromBits(BitsOf(x) - hn::ShiftLeft<23>(exponent));
  const Floats s = (mantissa - Splat(1)) / (mantissa + Splat(1));
  const Floats series = s * Polynomial(s * s, 2.F, 2.F / 3, 2.F / 5, 2.F / 7);
  return Fma(hn::ConvertTo(FloatTag(), exponent), Splat(std::numbers::ln2_v<float>), series);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
