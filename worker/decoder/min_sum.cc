// Binary min-sum on LLRs, in float and in fixed point.
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/min_sum.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/answer_size-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// A message to a check saturates at `largest`. size_of(minimum) is the size of an answer.
template <typename T, class Size, class In, class Out>
HWY_INLINE void UpdateByMinima(size_t degree, T largest, T* scratch, const Size& size_of,
                               const In& incoming, const Out& outgoing) {
  using L = Llrs<T>;
  using D = typename L::D;
  using V = typename L::V;
  V least = hn::Set(D(), largest);
  V second = least;
  V signs = hn::Zero(D());
  for (size_t i = 0; i < degree; ++i) {
    const V x = incoming(i);
    L::Put(x, scratch, i);
    const V size = hn::Abs(x);
    signs ^= x;
    second = hn::Min(second, hn::Max(least, size));
    least = hn::Min(least, size);
  }
  const V to_most = L::WithSign(size_of(least), signs);
  const V to_least = L::WithSign(size_of(second), signs);
  for (size_t i = 0; i < degree; ++i) {
    const V x = L::Get(scratch, i);
    outgoing(i, x, L::WithSign(hn::IfThenElse(hn::Abs(x) == least, to_least, to_most), x));
  }
}

template <typename T>
class MinSumRule {
  using L = Llrs<T>;

 public:
  explicit MinSumRule(const LanePlan& plan)
      : size_of_(plan.settings),
        largest_(L::kFloat ? std::numeric_limits<T>::max() : L::InUnits(1e9, plan.settings)),
        scratch_(plan.code.max_check_degree() * L::kLanes) {}

  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    UpdateByMinima(degree, largest_, scratch_.data(), size_of_, incoming, outgoing);
  }

 private:
  AnswerSize<T> size_of_;
  T largest_;  // A message to a check saturates here.
  AlignedVector<T> scratch_;
};

// The same with an offset and a scale for each iteration, and with separate widths. Each lane is at
// an iteration of its own. In floats it also serves fixed point that is too wide for 16 bits.
template <typename T>
class GeneralMinSumRule : Llrs<T> {
  using L = Llrs<T>;
  using L::Get, L::InUnits, L::kFloat, L::kLanes;
  using typename L::D, typename L::V;

 public:
  explicit GeneralMinSumRule(const LanePlan& plan)
      : settings_(plan.settings),
        clip_(InUnits(EffectiveClip(settings_, 2), settings_)),
        largest_(settings_.fixed ? InUnits(1e9, settings_) : std::numeric_limits<T>::max()),
        limit_(settings_.fixed ? static_cast<T>(TotalLimit(settings_, plan.code)) : largest_),
        format_(plan.code, settings_),
        offsets_(kLanes),
        scales_(kLanes),
        scratch_(plan.code.max_check_degree() * kLanes) {}

  T limit() const { return limit_; }

  void Begin(LaneSet fresh) {
    for (size_t lane = 0; lane < kLanes; ++lane) {
      iterations_[lane] = (fresh >> lane & 1) != 0 ? 0 : iterations_[lane] + 1;
      offsets_[lane] = InUnits(settings_.OffsetAt(iterations_[lane]), settings_);
      const double scale = settings_.ScaleAt(iterations_[lane]);
      const auto q15 = static_cast<int>(std::lround(scale * 32768));
      // 16 bits cannot hold a scale of 1, so a negative value stands for it.
      scales_[lane] = settings_.fixed ? static_cast<T>(!kFloat && q15 == 32768 ? -1 : q15)
                                      : static_cast<T>(scale);
    }
  }

  HWY_INLINE V Input(V llr) const {
    if constexpr (kFloat) {
      if (!format_.rounded_later) return llr;
      const V size = hn::Abs(llr) * hn::Set(D(), static_cast<T>(1 / format_.fixed.step()));
      const V whole = hn::Floor(size);
      const V steps =
          whole + hn::IfThenElseZero(size - whole >= hn::Set(D(), 0.5F), hn::Set(D(), 1));
      return L::WithSign(hn::Min(steps, hn::Set(D(), static_cast<T>(format_.fixed.max_steps()))),
                         llr);
    }
    return llr;
  }

  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    const auto size_of = [this](V least) HWY_ATTR {
      const V corrected = Scaled(least) - Get(offsets_.data(), 0);
      return hn::Min(hn::Max(corrected, hn::Zero(D())), hn::Set(D(), clip_));
    };
    UpdateByMinima(degree, largest_, scratch_.data(), size_of, incoming, outgoing);
  }

 private:
  HWY_INLINE V Scaled(V size) const {
    const V scale = Get(scales_.data(), 0);
    if constexpr (kFloat) {
      if (!format_.rounded_later) return size * scale;
      const hn::RebindToSigned<D> whole;
      const auto product = hn::ConvertTo(whole, size) * hn::ConvertTo(whole, scale);
      return hn::ConvertTo(D(), hn::ShiftRight<15>(product + hn::Set(whole, 16384)));
    } else {
      return hn::IfNegativeThenElse(scale, size, hn::MulFixedPoint15(size, scale));
    }
  }

  DecoderSettings settings_;
  T clip_;
  T largest_;
  T limit_;
  InputFormat format_;
  std::array<size_t, kLanes> iterations_{};
  AlignedVector<T> offsets_;
  AlignedVector<T> scales_;
  AlignedVector<T> scratch_;
};

std::unique_ptr<LaneDecoder> NewMinSumDecoder(const LanePlan& plan) {
  if (NeedsGeneralMinSum(plan.settings, plan.code)) {
    if (InputFormat(plan.code, plan.settings).type == InputFormat::Type::kSteps16)
      return std::make_unique<LlrDecoder<int16_t, GeneralMinSumRule<int16_t>>>(plan);
    return std::make_unique<LlrDecoder<float, GeneralMinSumRule<float>>>(plan);
  }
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
