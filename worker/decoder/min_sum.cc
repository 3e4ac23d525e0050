// Binary min-sum on LLRs, in float and in fixed point.
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/min_sum.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/llr_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

template <typename T>
class MinSumRule : Llrs<T> {
  using L = Llrs<T>;
  using L::Get, L::InUnits, L::kFloat, L::Put, L::WithSign;
  using typename L::D, typename L::V;

 public:
  explicit MinSumRule(const LanePlan& plan)
      : offset_(InUnits(plan.settings.offset, plan.settings)),
        clip_(InUnits(EffectiveClip(plan.settings, 2), plan.settings)),
        largest_(kFloat ? std::numeric_limits<T>::max() : InUnits(1e9, plan.settings)),
        scale_(static_cast<float>(plan.settings.scale)),
        scale_q15_(static_cast<int>(std::lround(plan.settings.scale * 32768))),
        scratch_(plan.code.max_check_degree() * L::kLanes) {}

  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    T* scratch = scratch_.data();
    V least = hn::Set(D(), largest_);
    V second = least;
    V signs = hn::Zero(D());
    for (size_t i = 0; i < degree; ++i) {
      const V x = incoming(i);
      Put(x, scratch, i);
      const V size = hn::Abs(x);
      signs ^= x;
      second = hn::Min(second, hn::Max(least, size));
      least = hn::Min(least, size);
    }
    const V to_most = WithSign(Outgoing(least), signs);
    const V to_least = WithSign(Outgoing(second), signs);
    for (size_t i = 0; i < degree; ++i) {
      const V x = Get(scratch, i);
      outgoing(i, x, WithSign(hn::IfThenElse(hn::Abs(x) == least, to_least, to_most), x));
    }
  }

 private:
  // In fixed point the scale has 15 fraction bits, and the product is rounded half up.
  HWY_INLINE V Scaled(V size) const {
    if constexpr (kFloat) {
      return size * hn::Set(D(), scale_);
    } else {
      if (scale_q15_ == 32768) return size;
#if HWY_TARGET == HWY_SCALAR
      return hn::Set(D(), static_cast<T>((hn::GetLane(size) * scale_q15_ + 16384) >> 15));
#else
      const hn::ScalableTag<int16_t> wide;
      const auto factor = hn::Set(wide, static_cast<int16_t>(scale_q15_));
      const auto pairs = hn::BitCast(wide, size);
      if constexpr (sizeof(T) == 2) return hn::BitCast(D(), hn::MulFixedPoint15(pairs, factor));
      const auto low = hn::MulFixedPoint15(pairs & hn::Set(wide, 0xFF), factor);
      const auto high = hn::MulFixedPoint15(hn::ShiftRight<8>(pairs), factor);
      return hn::BitCast(D(), low | hn::ShiftLeft<8>(high));
#endif
    }
  }

  HWY_INLINE V Outgoing(V least) const {
    const V corrected = Scaled(least) - hn::Set(D(), offset_);
    return hn::Min(hn::Max(corrected, hn::Zero(D())), hn::Set(D(), clip_));
  }

  T offset_;
  T clip_;
  T largest_;  // A message to a check saturates here.
  float scale_;
  int scale_q15_;
  AlignedVector<T> scratch_;
};

std::unique_ptr<LaneDecoder> NewMinSumDecoder(const LanePlan& plan) {
  switch (InputFormat(plan.code, plan.settings).type) {
    case InputFormat::Type::kSteps8:
      return std::make_unique<LlrDecoder<int8_t, MinSumRule<int8_t>>>(plan);
    case InputFormat::Type::kSteps16:
      return std::make_unique<LlrDecoder<int16_t, MinSumRule<int16_t>>>(plan);
    default:
      return std::make_unique<LlrDecoder<float, MinSumRule<float>>>(plan);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewMinSumDecoder);

std::unique_ptr<LaneDecoder> MakeMinSumDecoder(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewMinSumDecoder)(plan);
}

}  // namespace subfloor
#endif
