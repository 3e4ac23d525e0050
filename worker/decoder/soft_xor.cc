// Sum-product in fixed point. Two sizes a and b combine to min(a, b) + f(a + b) - f(|a - b|), where
// f(x) = log(1 + e^-x) is rounded to the nearest step. A check runs that forwards and backwards
// through its messages, and answers each with the forward result before it and the backward result
// after it.
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/soft_xor.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/llr_decoder-inl.h"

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
        scratch_(3 * plan.code.max_check_degree() * L::kLanes) {}

  // The two runs go side by side and cross in the middle, since each is one long chain of steps.
  template <class In, class Out>
  HWY_INLINE void Update(size_t degree, const In& incoming, const Out& outgoing) {
    const V clip = hn::Set(D(), clip_);
    if (degree < 2) {
      if (degree == 1) outgoing(0, incoming(0), clip);
      return;
    }
    const V largest = hn::Set(D(), largest_);
    const auto combine = correction_.Combiner();
    T* scratch = scratch_.data();  // For each edge: its message, its size, and the run up to it.
    V signs = hn::Zero(D());
    const auto take = [&](size_t i) HWY_ATTR {
      const V x = incoming(i);
      const V size = hn::Min(hn::Abs(x), largest);
      signs ^= x;
      Put(x, scratch, 3 * i);
      Put(size, scratch, 3 * i + 1);
      return size;
    };
    const auto give = [&](size_t i, V size) HWY_ATTR {
      const V x = Get(scratch, 3 * i);
      outgoing(i, x, WithSign(hn::Min(size, clip), signs ^ x));
    };
    V forward = take(0);
    V backward = take(degree - 1);
    size_t up = 1;
    size_t down = degree - 2;
    for (; up < down; ++up, --down) {
      Put(forward, scratch, 3 * up + 2);
      Put(backward, scratch, 3 * down + 2);
      forward = combine(forward, take(up));
      backward = combine(backward, take(down));
    }
    if (up == down) {
      const V size = take(up);
      give(up, combine(forward, backward));
      forward = combine(forward, size);
      backward = combine(backward, size);
      ++up;
      --down;
    }
    for (; down > 0; ++up, --down) {
      give(up, combine(forward, Get(scratch, 3 * up + 2)));
      give(down, combine(backward, Get(scratch, 3 * down + 2)));
      forward = combine(forward, Get(scratch, 3 * up + 1));
      backward = combine(backward, Get(scratch, 3 * down + 1));
    }
    give(degree - 1, forward);
    give(0, backward);
  }

 private:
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
