// A check of layered min-sum whose messages are bytes. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#undef SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_BYTE_CHECK_INL_H_
#endif

#include <algorithm>

#include "worker/decoder/answer_size-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

using StepTag = hn::ScalableTag<int8_t>;
using Steps = hn::Vec<StepTag>;
inline constexpr size_t kStepLanes = hn::MaxLanes(StepTag());

HWY_INLINE Steps SplatSteps(int value) { return hn::Set(StepTag(), static_cast<int8_t>(value)); }

// A tie counts as wrong.
HWY_INLINE LaneSet WrongIn(Steps totals) { return BitsOfMask(StepTag(), totals < SplatSteps(1)); }

// `value`, negated where `sign` is negative.
HWY_INLINE Steps TimesSign(Steps value, Steps sign) {
#if HWY_TARGET == HWY_AVX2
  return Steps{_mm256_sign_epi8(value.raw, (sign | SplatSteps(1)).raw)};
#else
  return Llrs<int8_t>::WithSign(value, sign);
#endif
}

// The three ways to hold totals. Each works on kStepLanes of them that lie together in memory.

// In bytes. Unless kSaturates is set, no sum can leave their range.
template <bool kSaturates>
struct NarrowTotals {
  using Total = int8_t;

  static HWY_INLINE Steps AsBytes(const Total* totals) { return hn::LoadU(StepTag(), totals); }
  static HWY_INLINE Steps Without(const Total* totals, Steps old) {
    return kSaturates ? Llrs<int8_t>::Minus(AsBytes(totals), old) : AsBytes(totals) - old;
  }
  static HWY_INLINE void Replace(Total* totals, Steps without, Steps /*old*/, Steps answer) {
    hn::StoreU(kSaturates ? Llrs<int8_t>::Plus(without, answer) : without + answer, StepTag(),
               totals);
  }
  static HWY_INLINE void SetWhere(Steps mask, Steps values, Total* totals) {
    hn::StoreU(hn::IfThenElse(hn::MaskFromVec(mask), values, AsBytes(totals)), StepTag(), totals);
  }
  static size_t PlaceOf(size_t lane) { return lane; }
};

// In 16 bits, while the check still works on bytes. A total that saturates as a byte is so far
// beyond the largest message that the check cannot tell the difference, and the total itself only
// has the change in its message added to it. So the result is that of a decoder with 16 bits
// throughout, at nearly the speed of one with 8.
struct WideTotals {
  using Total = int16_t;
  using WideTag = hn::ScalableTag<int16_t>;
  static constexpr size_t kHalf = hn::MaxLanes(WideTag());

  static HWY_INLINE Steps Without(const Total* totals, Steps old) {
    return hn::SaturatedSub(AsBytes(totals), old);
  }

#if HWY_TARGET == HWY_SCALAR
  static HWY_INLINE Steps AsBytes(const Total* totals) {
    return SplatSteps(std::clamp<int>(*totals, INT8_MIN, INT8_MAX));
  }
  static HWY_INLINE void Replace(Total* totals, Steps /*without*/, Steps old, Steps answer) {
    *totals = static_cast<Total>(*totals + hn::GetLane(answer - old));
  }
  static HWY_INLINE void SetWhere(Steps mask, Steps values, Total* totals) {
    if (hn::GetLane(mask) != 0) *totals = Total{hn::GetLane(values)};
  }
  static size_t PlaceOf(size_t lane) { return lane; }
#else
  // Each 16 bytes of the result come from 8 totals of the first half and 8 of the second.
  static HWY_INLINE Steps AsBytes(const Total* totals) {
    const auto low = hn::LoadU(WideTag(), totals);
    const auto high = hn::LoadU(WideTag(), totals + kHalf);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    return Steps{_mm512_packs_epi16(low.raw, high.raw)};
#elif HWY_TARGET == HWY_AVX2
    return Steps{_mm256_packs_epi16(low.raw, high.raw)};
#else
    const hn::Half<StepTag> half;
    return hn::Combine(StepTag(), hn::DemoteTo(half, high), hn::DemoteTo(half, low));
#endif
  }
  static HWY_INLINE void Replace(Total* totals, Steps /*without*/, Steps old, Steps answer) {
    const Steps change = answer - old;
    const Steps sign = SignOf(change);
    const auto low = hn::LoadU(WideTag(), totals) + Low(change, sign);
    const auto high = hn::LoadU(WideTag(), totals + kHalf) + High(change, sign);
    hn::StoreU(low, WideTag(), totals);
    hn::StoreU(high, WideTag(), totals + kHalf);
  }
  static HWY_INLINE void SetWhere(Steps mask, Steps values, Total* totals) {
    const auto set = [](auto where, auto wide, Total* to) HWY_ATTR {
      hn::StoreU(hn::IfThenElse(hn::MaskFromVec(where), wide, hn::LoadU(WideTag(), to)), WideTag(),
                 to);
    };
    set(Low(mask, mask), Low(values, SignOf(values)), totals);
    set(High(mask, mask), High(values, SignOf(values)), totals + kHalf);
  }
  // Of the total that gives a lane of AsBytes.
  static size_t PlaceOf(size_t lane) { return lane / 16 * 8 + lane % 8 + lane / 8 % 2 * kHalf; }

 private:
  static HWY_INLINE Steps SignOf(Steps x) { return hn::VecFromMask(StepTag(), x < SplatSteps(0)); }
  static HWY_INLINE hn::Vec<WideTag> Low(Steps bytes, Steps upper) {
    return hn::BitCast(WideTag(), hn::InterleaveLower(StepTag(), bytes, upper));
  }
  static HWY_INLINE hn::Vec<WideTag> High(Steps bytes, Steps upper) {
    return hn::BitCast(WideTag(), hn::InterleaveUpper(StepTag(), bytes, upper));
  }
#endif
};

// Decoder<the totals that the plan needs>(plan, arguments).
template <template <class> class Decoder, class... Arguments>
std::unique_ptr<LaneDecoder> NewForTotals(const LanePlan& plan, const Arguments&... arguments) {
  if ((plan.code.max_variable_degree() + 1) * plan.settings.fixed->max_steps() <= INT8_MAX)
    return std::make_unique<Decoder<NarrowTotals<false>>>(plan, arguments...);
  if (TotalLimit(plan.settings, plan.code) == INT8_MAX)
    return std::make_unique<Decoder<NarrowTotals<true>>>(plan, arguments...);
  return std::make_unique<Decoder<WideTotals>>(plan, arguments...);
}

// Updates a vector of checks. A decoder copies it to the stack for each iteration, so that the
// compiler knows that no store of a byte can change it.
template <class Totals>
struct ByteCheck {
  using Total = typename Totals::Total;

  // The totals of edge i are at totals + places[i]. old(a stored message) is the message that they
  // hold, and lanes outside `in_use` answer 0. Returns the least size of an incoming message.
  template <class Old>
  HWY_INLINE Steps Update(std::span<const uint32_t> places, Total* totals, int8_t* messages,
                          const Old& old, Steps in_use) const {
    using L = Llrs<int8_t>;
    const size_t degree = places.size();
    const hn::RebindToUnsigned<StepTag> sizes;
    auto least_size = hn::BitCast(sizes, SplatSteps(largest));
    auto second_size = least_size;
    Steps signs = SplatSteps(0);
    HWY_UNROLL(2)
    for (size_t i = 0; i < degree; ++i) {
      const Steps x = Totals::Without(totals + places[i], old(L::Get(messages, i)));
      L::Put(x, incoming, i);
      const auto size = hn::BitCast(sizes, hn::Abs(x));
      signs ^= x;
      second_size = hn::Min(second_size, hn::Max(least_size, size));
      least_size = hn::Min(least_size, size);
    }
    const Steps least = hn::BitCast(StepTag(), least_size);
    const Steps to_most = TimesSign(size_of(least), signs) & in_use;
    const Steps to_least = TimesSign(size_of(hn::BitCast(StepTag(), second_size)), signs) & in_use;
    HWY_UNROLL(2)
    for (size_t i = 0; i < degree; ++i) {
      const Steps x = L::Get(incoming, i);
      const Steps answer = TimesSign(hn::IfThenElse(hn::Abs(x) == least, to_least, to_most), x);
      Totals::Replace(totals + places[i], x, old(L::Get(messages, i)), answer);
      L::Put(answer, messages, i);
    }
    return least;
  }

  AnswerSize<int8_t> size_of;
  int largest;       // A message to a check saturates here.
  int8_t* incoming;  // Room for the messages to one check.
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
