// The memory of a lane decoder. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_LANE_STATE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_LANE_STATE_INL_H_
#undef SUBFLOOR_WORKER_DECODER_LANE_STATE_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_LANE_STATE_INL_H_
#endif

#include <algorithm>

#include "common/code/chain.h"
#include "worker/simd/aligned.h"
#include "worker/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// `width` vectors for each variable or edge of a stretch, found by their numbers in the whole code.
template <typename T>
class LaneState {
  using D = hn::ScalableTag<T>;
  static constexpr size_t kLanes = hn::MaxLanes(D());

 public:
  LaneState(size_t capacity, size_t width, T neutral)
      : item_(width * kLanes), neutral_(neutral), live_(capacity * item_, neutral) {}

  // Where item 0 would be. Only the items of the stretch may be touched.
  T* data() const {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it lies outside the array
    return reinterpret_cast<T*>(reinterpret_cast<uintptr_t>(live_.data()) -
                                range_.first * item_ * sizeof(T));
  }

  void Begin(Range range) {
    range_ = range;
    std::fill_n(live_.begin(), range.size() * item_, neutral_);
  }

  void Hold(uint64_t lanes) {
    held_.resize(live_.size());
    Blend(lanes, live_.data(), held_.data(), held_.data(), range_.size() * item_);
  }

  void Slide(Range next, uint64_t held) {
    const size_t dropped = (next.first - range_.first) * item_;
    const size_t kept = (range_.end - next.first) * item_;
    const T* saved = held != 0 ? held_.data() : live_.data();
    Blend(held, saved + dropped, live_.data() + dropped, live_.data(), kept);
    std::fill(live_.begin() + kept, live_.begin() + next.size() * item_, neutral_);
    range_ = next;
  }

 private:
  static void Blend(uint64_t lanes, const T* chosen, const T* other, T* to, size_t count) {
    const auto mask = MaskOfBits(D(), lanes);
    for (size_t at = 0; at < count; at += kLanes) {
      hn::Store(hn::IfThenElse(mask, hn::Load(D(), chosen + at), hn::Load(D(), other + at)), D(),
                to + at);
    }
  }

  size_t item_;
  T neutral_;
  Range range_;
  AlignedVector<T> live_;
  AlignedVector<T> held_;
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
