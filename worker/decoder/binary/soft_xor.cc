// Sum-product in fixed point. Two sizes a and b combine to min(a, b) + f(a + b) - f(|a - b|), where
// f(x) = log(1 + e^-x) is rounded to the nearest step. A check runs that forwards and backwards
// through its messages, and answers each with the forward result before it and the backward result
// after it.
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/soft_xor.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/llr_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace {

// f in steps, as far as it is not 0.
std::vector<int> Corrections(const FixedFormat& format) {
  std::vector<int> table;
  for (int x = 0;; ++x) {
    const auto f = std::lround(std::log1p(std::exp(-x * format.step())) / format.step());
    if (f == 0) return table;
    table.push_back(static_cast<int>(f));
  }
}

// For any format: f(x) is the number of its drops that lie at x or beyond.
template <typename T>
class CountedCorrection {
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;

 public:
  explicit CountedCorrection(const std::vector<int>& table) {
    for (int x = 0; x < std::ssize(table); ++x) {
      const int next = x + 1 < std::ssize(table) ? table[x + 1] : 0;
      if (x < std::numeric_limits<T>::max()) drops_.insert(drops_.end(), table[x] - next, x + 1);
    }
  }

  HWY_INLINE auto Combiner() const {
    return [drops = std::span(drops_)](V a, V b) HWY_ATTR {
      V size = hn::Min(a, b);
      const V difference = hn::Max(a, b) - size;
      const V sum = a + b;
      for (const T drop : drops) {
        const V limit = hn::Set(D(), drop);
        size += hn::VecFromMask(D(), difference < limit) - hn::VecFromMask(D(), sum < limit);
      }
      return size;
    };
  }

 private:
  std::vector<T> drops_;  // The first x with the lower value.
};

#if HWY_TARGET != HWY_SCALAR
// For bytes and a table of up to 16 entries, which is one shuffle.
class ShuffledCorrection {
  using D = hn::ScalableTag<int8_t>;
  using V = hn::Vec<D>;

 public:
  explicit ShuffledCorrection(const std::vector<int>& table) {
    std::copy(table.begin(), table.end(), table_);
  }

  HWY_INLINE auto Combiner() const {
    return [table = hn::LoadDup128(D(), table_)](V a, V b) HWY_ATTR {
      const V least = hn::Min(a, b);
#if HWY_ARCH_X86
      // An index of 16 or more gets its top bit set, and so looks up 0.
      const V most = hn::Max(a, b) + hn::Set(D(), 0x70);
#else
      const V most = hn::Max(a, b);
#endif
      return least + hn::TableLookupBytesOr0(table, most + least) -
             hn::TableLookupBytesOr0(table, most - least);
    };
  }

 private:
  alignas(16) int8_t table_[16] = {};
};
#endif

template <typename T, class Correction>
class SoftXorRule : Llrs<T> {
  using L = Llrs<T>;
  using L::Get, L::InUnits, L::Put, L::WithSign;
  using typename L::D, typename L::V;

 public:
  explicit SoftXorRule(const LanePlan& plan)
      : correction_(Corrections(*plan.settings.fixed)),
        clip_(InUnits(EffectiveClip(plan.settings, 2), plan.settings)),
        largest_(InUnits(1e9, plan.settings)),
        scratch_(kSlots * plan.code.max_check_degree() * L::kLanes) {}

  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    const V clip = hn::Set(D(), clip_);
    const V largest = hn::Set(D(), largest_);
    T* scratch = scratch_.data();
    V signs = hn::Zero(D());
    for (size_t i = 0; i < degree; ++i) {
      const V x = incoming(i);
      signs ^= x;
      Put(x, scratch, kSlots * i);
      Put(hn::Min(hn::Abs(x), largest), scratch, kSlots * i + kSize);
    }
    if (degree > 1) CombineOthers(scratch, scratch + (degree - 1) * kStride);
    if (degree == 1) Put(clip, scratch, kOthers);
    for (size_t i = 0; i < degree; ++i) {
      const V x = Get(scratch, kSlots * i);
      outgoing(i, x, WithSign(hn::Min(Get(scratch, kSlots * i + kOthers), clip), signs ^ x));
    }
  }

 private:
  // The scratch space of an edge: its message, that message's size, and the size of the others.
  static constexpr size_t kSize = 1;
  static constexpr size_t kOthers = 2;
  static constexpr size_t kSlots = 3;
  static constexpr size_t kStride = kSlots * L::kLanes;

  // The two runs go side by side and cross in the middle, since each is one long chain of steps.
  HWY_INLINE void CombineOthers(T* first, T* last) const {
    const auto combine = correction_.Combiner();
    V forward = Get(first, kSize);
    V backward = Get(last, kSize);
    T* up = first + kStride;
    T* down = last - kStride;
    const auto step = [&]() HWY_ATTR {
      forward = combine(forward, Get(up, kSize));
      backward = combine(backward, Get(down, kSize));
      up += kStride;
      down -= kStride;
    };
    while (up < down) {
      Put(forward, up, kOthers);
      Put(backward, down, kOthers);
      step();
    }
    if (up == down) {
      Put(combine(forward, backward), up, kOthers);
      step();
    }
    while (up != last) {
      Put(combine(forward, Get(up, kOthers)), up, kOthers);
      Put(combine(backward, Get(down, kOthers)), down, kOthers);
      step();
    }
    Put(forward, last, kOthers);
    Put(backward, first, kOthers);
  }

  Correction correction_;
  T clip_;
  T largest_;  // A message to a check saturates here.
  AlignedVector<T> scratch_;
};

template <typename T, class Correction = CountedCorrection<T>>
using SoftXorDecoder = LlrDecoder<T, SoftXorRule<T, Correction>>;

}  // namespace

std::unique_ptr<LaneDecoder> NewSoftXorDecoder(const LanePlan& plan) {
  if (InputFormat(plan.code, plan.settings).type == InputFormat::Type::kSteps16) {
    return std::make_unique<SoftXorDecoder<int16_t>>(plan);
  }
#if HWY_TARGET != HWY_SCALAR
  if (Corrections(*plan.settings.fixed).size() <= 16) {
    return std::make_unique<SoftXorDecoder<int8_t, ShuffledCorrection>>(plan);
  }
#endif
  return std::make_unique<SoftXorDecoder<int8_t>>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewSoftXorDecoder);

std::unique_ptr<LaneDecoder> MakeSoftXorDecoder(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewSoftXorDecoder)(plan);
}

}  // namespace subfloor
#endif
