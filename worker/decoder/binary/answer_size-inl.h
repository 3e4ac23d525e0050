// How large an answer of min-sum is. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_ANSWER_SIZE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_ANSWER_SIZE_INL_H_
#undef SUBFLOOR_WORKER_DECODER_ANSWER_SIZE_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_ANSWER_SIZE_INL_H_
#endif

#include <cmath>

#include "worker/decoder/binary/llr_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Scales the least of a check's other messages, takes the offset off and clips it.
template <typename T>
class AnswerSize : Llrs<T> {
  using L = Llrs<T>;
  using L::InUnits, L::kFloat;
  using typename L::D, typename L::V;

 public:
  explicit AnswerSize(const DecoderSettings& settings)
      : offset_(InUnits(settings.offset, settings)),
        clip_(InUnits(EffectiveClip(settings, 2), settings)),
        scale_(static_cast<float>(settings.scale)),
        scale_q15_(static_cast<int>(std::lround(settings.scale * 32768))) {}

  HWY_INLINE V operator()(V least) const {
    const V corrected = Scaled(least) - hn::Set(D(), offset_);
    return hn::Min(hn::Max(corrected, hn::Zero(D())), hn::Set(D(), clip_));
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

  T offset_;
  T clip_;
  float scale_;
  int scale_q15_;
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
