// Binary min-sum on LLRs, in float and in fixed point.
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/min_sum.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/answer_size-inl.h"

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

// The same with settings for each iteration, and with separate widths. Each lane is at an iteration
// of its own. In floats it also serves fixed point that is too wide for 16 bits.
template <typename T>
class GeneralMinSumRule : Llrs<T> {
  using L = Llrs<T>;
  using L::Get, L::InUnits, L::kFloat, L::kLanes, L::Put;
  using typename L::D, typename L::V;

 public:
  explicit GeneralMinSumRule(const LanePlan& plan)
      : format_(plan.code, plan.settings),
        clip_(InUnits(EffectiveClip(plan.settings, 2), plan.settings)),
        largest_(plan.settings.fixed ? InUnits(1e9, plan.settings) : std::numeric_limits<T>::max()),
        limit_(plan.settings.fixed ? static_cast<T>(TotalLimit(plan.settings, plan.code))
                                   : largest_),
        largest_input_(plan.settings.fixed ? static_cast<T>(format_.fixed.max_steps()) : largest_),
        looks_(!plan.settings.unsatisfied_scales.empty()),
        present_(kSettings * kLanes),
        scratch_(plan.code.max_check_degree() * kLanes) {
    const DecoderSettings& settings = plan.settings;
    for (size_t i = 0; i == 0 || i < settings.listed_iterations(); ++i) {
      const T scale = FactorOf(settings.ScaleAt(i));
      by_iteration_.push_back({InUnits(settings.OffsetAt(i), settings), scale,
                               FactorOf(settings.UnsatisfiedScaleAt(i)),
                               FactorOf(settings.ChannelWeightAt(i)), scale});
    }
  }

  T limit() const { return limit_; }

  void Begin(LaneSet fresh) {
    for (size_t lane = 0; lane < kLanes; ++lane) {
      size_t& iteration = iterations_[lane];
      iteration = (fresh >> lane & 1) != 0 ? 0 : std::min(iteration + 1, by_iteration_.size() - 1);
      for (size_t setting = 0; setting < kSettings; ++setting)
        present_[setting * kLanes + lane] = by_iteration_[iteration][setting];
    }
  }

  HWY_INLINE V Input(V llr) const {
    if constexpr (kFloat) {
      if (!format_.rounded_later) return llr;
      const V size = hn::Abs(llr) * hn::Set(D(), static_cast<T>(1 / format_.fixed.step()));
      const V whole = hn::Floor(size);
      const V steps =
          whole + hn::IfThenElseZero(size - whole >= hn::Set(D(), 0.5F), hn::Set(D(), 1));
      return L::WithSign(hn::Min(steps, hn::Set(D(), largest_input_)), llr);
    }
    return llr;
  }

  HWY_INLINE V Weighted(V input) const {
    return L::WithSign(hn::Min(Times(hn::Abs(input), kChannelWeight), hn::Set(D(), largest_input_)),
                       input);
  }

  // A total of 0 leaves its checks unsatisfied whichever word was sent, or the zero word would be
  // special.
  HWY_INLINE void Look(std::span<const int> variables, const T* totals) {
    if (!looks_) return;
    V signs = hn::Zero(D());
    V least = hn::Set(D(), 1);
    for (const int v : variables) {
      signs ^= Get(totals, v);
      least = hn::Min(least, hn::Abs(Get(totals, v)));
    }
    Put(hn::IfThenElse(L::IsWrong(L::WithSign(least, signs)),
                       Get(present_.data(), kUnsatisfiedScale), Get(present_.data(), kScale)),
        present_.data(), kScaleOfCheck);
  }

  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    const auto size_of = [this](V least) HWY_ATTR {
      const V corrected = Times(least, kScaleOfCheck) - Get(present_.data(), kOffset);
      return hn::Min(hn::Max(corrected, hn::Zero(D())), hn::Set(D(), clip_));
    };
    UpdateByMinima(degree, largest_, scratch_.data(), size_of, incoming, outgoing);
  }

 private:
  enum Setting { kOffset, kScale, kUnsatisfiedScale, kChannelWeight, kScaleOfCheck, kSettings };

  // In fixed point it has 15 fraction bits. 16 bits hold that less 1.
  T FactorOf(double factor) const {
    if (kFloat && !format_.rounded_later) return static_cast<T>(factor);
    return static_cast<T>(std::lround(factor * 32768) - (kFloat ? 0 : 32768));
  }

  HWY_INLINE V Times(V size, Setting setting) const {
    const V factor = Get(present_.data(), setting);
    if constexpr (kFloat) {
      if (!format_.rounded_later) return size * factor;
      const hn::RebindToSigned<D> whole;
      const auto product = hn::ConvertTo(whole, size) * hn::ConvertTo(whole, factor);
      return hn::ConvertTo(D(), hn::ShiftRight<15>(product + hn::Set(whole, 16384)));
    } else {
      return size + hn::MulFixedPoint15(size, factor);
    }
  }

  InputFormat format_;
  T clip_;
  T largest_;
  T limit_;
  T largest_input_;
  bool looks_;  // Unsatisfied checks have a scale of their own.
  std::vector<std::array<T, kSettings>> by_iteration_;
  std::array<size_t, kLanes> iterations_{};
  AlignedVector<T> present_;  // A vector for each setting.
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
