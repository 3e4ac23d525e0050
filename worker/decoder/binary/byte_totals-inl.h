// The ways to hold the totals of layered min-sum whose messages are bytes. Compiled once for each
// target.
#if defined(SUBFLOOR_WORKER_DECODER_BYTE_TOTALS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_BYTE_TOTALS_INL_H_
#undef SUBFLOOR_WORKER_DECODER_BYTE_TOTALS_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_BYTE_TOTALS_INL_H_
#endif

#include <algorithm>

#include "worker/decoder/binary/llr_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

using StepTag = hn::ScalableTag<int8_t>;
using Steps = hn::Vec<StepTag>;
inline constexpr size_t kStepLanes = hn::MaxLanes(StepTag());

HWY_INLINE Steps SplatSteps(int value) { return hn::Set(StepTag(), static_cast<int8_t>(value)); }

// A tie counts as wrong.
HWY_INLINE LaneSet WrongIn(Steps totals) { return BitsOfMask(StepTag(), totals < SplatSteps(1)); }

// Each way works on kStepLanes totals that lie together in memory. At(totals, PlaceOf(lane)) is the
// exact one of a lane.

// In bytes. Unless kSaturates is set, no sum can leave their range.
template <bool kSaturates>
struct NarrowTotals {
  using Total = int8_t;
  static constexpr int kParts = 1;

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
  static int16_t At(const Total* totals, size_t place) { return totals[place]; }
  static size_t PlaceOf(size_t lane) { return lane; }
};

// As the sum of two bytes, each of which adds up as many terms as it has room for. An edge changes
// only its own part. Their sum may saturate, which does no more harm than in WideTotals.
struct SplitTotals {
  using Total = int8_t;
  using Part = NarrowTotals<false>;
  static constexpr int kParts = 2;

  // For a variable's edge of this number. The channel's value is in part 0.
  static int PartOf(int edge, const FixedFormat& format) {
    return (edge + 1) / (INT8_MAX / format.max_steps());
  }

  HWY_INLINE Steps AsBytes(const Total* totals) const {
    return hn::SaturatedAdd(Part::AsBytes(totals), Part::AsBytes(totals + apart));
  }
  HWY_INLINE Steps Without(const Total* totals, Steps old) const {
    return hn::SaturatedSub(AsBytes(totals), old);
  }
  static HWY_INLINE void Replace(Total* part, Steps /*without*/, Steps old, Steps answer) {
    Part::Replace(part, Part::Without(part, old), old, answer);
  }
  HWY_INLINE void SetWhere(Steps mask, Steps values, Total* totals) const {
    Part::SetWhere(mask, values, totals);
    hn::StoreU(hn::AndNot(mask, Part::AsBytes(totals + apart)), StepTag(), totals + apart);
  }
  int16_t At(const Total* totals, size_t place) const {
    return static_cast<int16_t>(totals[place] + totals[place + apart]);
  }
  static size_t PlaceOf(size_t lane) { return lane; }

  size_t apart = 0;  // From a total's first part to its second.
};

// In 16 bits, while the check still works on bytes. A total that saturates as a byte is so far
// beyond the largest message that the check cannot tell the difference, and the total itself only
// has the change in its message added to it. So the result is that of a decoder with 16 bits
// throughout, at nearly the speed of one with 8.
struct WideTotals {
  using Total = int16_t;
  static constexpr int kParts = 1;
  using WideTag = hn::ScalableTag<int16_t>;
  static constexpr size_t kHalf = hn::MaxLanes(WideTag());

  static HWY_INLINE Steps Without(const Total* totals, Steps old) {
    return hn::SaturatedSub(AsBytes(totals), old);
  }
  static int16_t At(const Total* totals, size_t place) { return totals[place]; }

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

template <class Totals>
Totals TotalsWithParts([[maybe_unused]] size_t apart) {
  if constexpr (Totals::kParts > 1) {
    return {apart};
  } else {
    return {};
  }
}

// Whether no total of a variable of this degree can leave the range of a byte.
inline bool FitsInByte(int degree, const FixedFormat& format) {
  return SplitTotals::PartOf(degree - 1, format) == 0;
}

// Decoder<the totals that the heaviest variables need>(plan, arguments).
template <template <class> class Decoder, class... Arguments>
std::unique_ptr<LaneDecoder> NewForTotals(const LanePlan& plan, const Arguments&... arguments) {
  const int degree = plan.code.max_variable_degree();
  if (FitsInByte(degree, *plan.settings.fixed))
    return std::make_unique<Decoder<NarrowTotals<false>>>(plan, arguments...);
  if (TotalLimit(plan.settings, plan.code) == INT8_MAX)
    return std::make_unique<Decoder<NarrowTotals<true>>>(plan, arguments...);
  if (SplitTotals::PartOf(degree - 1, *plan.settings.fixed) < SplitTotals::kParts)
    return std::make_unique<Decoder<SplitTotals>>(plan, arguments...);
  return std::make_unique<Decoder<WideTotals>>(plan, arguments...);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
