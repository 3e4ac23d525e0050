// The arithmetic of binary sum-product, on likelihood ratios P(1) / P(0). Compiled once for each
// target.
#if defined(SUBFLOOR_WORKER_DECODER_RATIO_CHECK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_RATIO_CHECK_INL_H_
#undef SUBFLOOR_WORKER_DECODER_RATIO_CHECK_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_RATIO_CHECK_INL_H_
#endif

#include <cmath>

#include "common/decoder/settings.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// A product of ratios, with its exponent kept apart so that it cannot overflow.
struct Product {
  Floats mantissa;
  Ints exponent;

  HWY_INLINE void Multiply(Floats factor) {
    const Ints bits = BitsOf(mantissa * factor);
    exponent += hn::ShiftRight<23>(bits) - SplatInt(127);
    mantissa = FromBits((bits & SplatInt(0x7FFFFF)) | SplatInt(0x3F800000));
  }

  // Saturates near an LLR of 83, where the largest message can no longer tell the difference.
  HWY_INLINE Floats Ratio() const {
    const Ints limited = hn::Min(hn::Max(exponent, SplatInt(-120)), SplatInt(120));
    return FromBits(BitsOf(mantissa) + hn::ShiftLeft<23>(limited));
  }
};

HWY_INLINE Product One() { return {Splat(1), SplatInt(0)}; }

HWY_INLINE Floats CombineErrors(Floats p, Floats other) {
  return Fma(other, Fma(p, Splat(-2), Splat(1)), p);
}

// The product of message(0) to message(count - 1).
template <class Message>
HWY_INLINE Product ProductOf(size_t count, const Message& message) {
  Product product = One();
  size_t i = 0;
  for (; i + 1 < count; i += 2) product.Multiply(message(i) * message(i + 1));
  if (i < count) product.Multiply(message(i));
  return product;
}

// The error probability of the message total / old, which is negative if that favours 1.
HWY_INLINE Floats SignedError(Floats total, Floats old) {
  return hn::Min(total, old) / (total + old) | ((old - total) & hn::SignBit(FloatTag()));
}

// The error probability at the clip.
inline float LeastError(const DecoderSettings& settings) {
  return static_cast<float>(1 / (1 + std::exp(EffectiveClip(settings, 2))));
}

// A check works on the probability p <= 1/2 that a message's hard decision is wrong: two of them
// combine to p + p' (1 - 2 p). That needs no tanh, and unlike a product of tanh values it does not
// round to certainty at an LLR of 17, which would make a floor of its own.
//
// It takes each SignedError from incoming(i), and gives each answer to outgoing(i, ratio), the last
// first. `scratch` has two vectors for each edge.
template <class In, class Out>
HWY_INLINE void UpdateByErrors(size_t degree, Floats least_error, float* scratch,
                               const In& incoming, const Out& outgoing) {
  Floats before = Splat(0);
  Floats signs = Splat(0);
  for (size_t i = 0; i < degree; ++i) {
    const Floats own = incoming(i);
    signs ^= own;
    StoreFloats(own, scratch + 2 * i * kFloatLanes);
    StoreFloats(before, scratch + (2 * i + 1) * kFloatLanes);
    before = CombineErrors(hn::Abs(own), before);
  }
  signs &= hn::SignBit(FloatTag());
  Floats after = Splat(0);
  for (size_t i = degree; i-- > 0;) {
    const Floats own = LoadFloats(scratch + 2 * i * kFloatLanes);
    const Floats error =
        hn::Max(CombineErrors(LoadFloats(scratch + (2 * i + 1) * kFloatLanes), after), least_error);
    const Floats right = Splat(1) - error;
    const Floats of_one = hn::IfNegativeThenElse(signs ^ own, right, error);
    after = CombineErrors(hn::Abs(own), after);
    outgoing(i, of_one / (of_one ^ right ^ error));
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
