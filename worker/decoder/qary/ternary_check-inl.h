// The sum-product rule at a check over GF(3). Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_TERNARY_CHECK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_TERNARY_CHECK_INL_H_
#undef SUBFLOOR_WORKER_DECODER_TERNARY_CHECK_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_TERNARY_CHECK_INL_H_
#endif

#include "common/code/code.h"
#include "worker/decoder/qary/pmf-inl.h"
#include "worker/simd/aligned.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// It has the functions of a SpectrumCheck, but convolves the distributions of label * value
// directly, which for three values is as quick as a transform.
class TernaryCheck {
 public:
  static constexpr size_t kWidth = 3;

  explicit TernaryCheck(const Code& code) : before_(code.max_check_degree()) {}

  static HWY_INLINE void Send(const Pmf<3>& weights, Symbol label, float* slot) {
    const Floats scale = Splat(1) / (weights.at[0] + (weights.at[1] + weights.at[2]));
    Put({{weights.at[0] * scale, weights.at[label] * scale, weights.at[3 - label] * scale}}, slot);
  }

  // The edge's own term is minus the sum of the others. The largest weight is at least 1.
  static HWY_INLINE Pmf<3> Receive(const float* slot, Symbol label, Floats floor) {
    const Pmf<3> sum = Get(slot);
    Pmf<3> weights{{sum.at[0], sum.at[3 - label], sum.at[label]}};
    const Floats least = sum.Largest() * floor;
    for (Floats& weight : weights.at) weight = hn::Max(weight, least) * Splat(3);
    return weights;
  }

  HWY_INLINE void CombineOthers(float* slots, size_t degree) {
    const Pmf<3> zero{{Splat(1), Splat(0), Splat(0)}};
    Pmf<3> running = zero;
    for (size_t i = 0; i < degree; ++i) {
      before_[i] = running;
      running = Convolve(running, Get(slots + i * kWidth * kFloatLanes));
    }
    running = zero;
    for (size_t i = degree; i-- > 0;) {
      float* slot = slots + i * kWidth * kFloatLanes;
      const Pmf<3> own = Get(slot);
      Put(Convolve(running, before_[i]), slot);
      running = Convolve(running, own);
    }
  }

 private:
  static HWY_INLINE Pmf<3> Convolve(const Pmf<3>& a, const Pmf<3>& b) {
    Pmf<3> sum;
    for (size_t s = 0; s < 3; ++s) {
      sum.at[s] = a.at[0] * b.at[s] + (a.at[1] * b.at[(s + 2) % 3] + a.at[2] * b.at[(s + 1) % 3]);
    }
    return sum;
  }
  static HWY_INLINE Pmf<3> Get(const float* slot) {
    return {{LoadFloats(slot), LoadFloats(slot + kFloatLanes), LoadFloats(slot + 2 * kFloatLanes)}};
  }
  static HWY_INLINE void Put(const Pmf<3>& weights, float* slot) {
    for (size_t x = 0; x < 3; ++x) StoreFloats(weights.at[x], slot + x * kFloatLanes);
  }

  AlignedVector<Pmf<3>> before_;
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
