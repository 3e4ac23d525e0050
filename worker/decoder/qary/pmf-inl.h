// Distributions over GF(q), and for q = 2^s their Hadamard spectra. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_PMF_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_PMF_INL_H_
#undef SUBFLOOR_WORKER_DECODER_PMF_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_PMF_INL_H_
#endif

#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Weights of the kQ values of a symbol, in every lane; they need not add up to 1. Adding a
// constant to the symbol only reorders the operands below, so rounding favours no value.
template <size_t kQ>
struct Pmf {
  Floats at[kQ];

  HWY_INLINE void Multiply(const Pmf& other) {
    for (size_t x = 0; x < kQ; ++x) at[x] *= other.at[x];
  }

  template <size_t kHalf = 1>
  HWY_INLINE void Hadamard() {
    if constexpr (kHalf < kQ) {
      HWY_UNROLL(8)
      for (size_t pair = 0; pair < kQ / 2; ++pair) {
        const size_t x = pair / kHalf * 2 * kHalf + pair % kHalf;
        const Floats low = at[x];
        at[x] = low + at[x + kHalf];
        at[x + kHalf] = low - at[x + kHalf];
      }
      Hadamard<2 * kHalf>();
    }
  }

  template <size_t kFirst = 0>
  HWY_INLINE Floats Largest() const {
    Floats largest = at[kQ - 1];
    for (size_t x = kFirst; x + 1 < kQ; ++x) largest = hn::Max(largest, at[x]);
    return largest;
  }

  // Keeps a long product in range. The floor stops two such products from multiplying to zero.
  HWY_INLINE void Rescale() {
    const Floats scale = Splat(1) / Largest();
    for (Floats& weight : at) weight = hn::Max(weight * scale, Splat(0x1p-60F));
  }

  // Weights to the spectrum of their distribution. at[0] would be 1, and is left unspecified.
  HWY_INLINE void ToSpectrum() {
    Hadamard();
    const Floats scale = Splat(1) / at[0];
    for (size_t k = 1; k < kQ; ++k) at[k] *= scale;
  }

  // The inverse, with no weight below `floor` times the largest. The largest is at least 1.
  HWY_INLINE void ToWeights(Floats floor) {
    at[0] = Splat(1);
    Hadamard();
    const Floats least = Largest() * floor;
    for (Floats& weight : at) weight = hn::Max(weight, least);
  }
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
