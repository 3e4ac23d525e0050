#include "worker/detector/bcjr.h"

#include <array>
#include <cmath>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/detector/bcjr.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/math-inl.h"
#include "worker/simd/targets.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Nothing is less likely than this, relative to the likeliest. Three such factors make a float.
constexpr float kLeastLog = -28;
constexpr float kLeast = 7e-13F;
constexpr int kMaxStates = 1 << (kMaxTargetTaps - 1 + kMaxPredictorTaps);

int Lanes() { return kFloatLanes; }

// A branch is: the factors of the present and earlier samples and a constant, whose sum squared is
// taken from a last constant.
template <int kOrder>
HWY_INLINE void Weigh(const float* branch, int patterns, const float* sample, Floats* to) {
  Floats weights[2 * kMaxStates];
  Floats recent[kOrder + 1];
  for (int k = 0; k <= kOrder; ++k) recent[k] = LoadFloats(sample - k * kFloatLanes);
  Floats top[2] = {Splat(-HUGE_VALF), Splat(-HUGE_VALF)};
  for (int pair = 0; pair < patterns; pair += 2) {
    for (int bit = 0; bit < 2; ++bit, branch += kOrder + 3) {
      Floats error = Splat(branch[kOrder + 1]);
      for (int k = 0; k <= kOrder; ++k) error = Fma(Splat(branch[k]), recent[k], error);
      weights[pair + bit] = Splat(branch[kOrder + 2]) - error * error;
      top[bit] = hn::Max(top[bit], weights[pair + bit]);
    }
  }
  const Floats best = hn::Max(top[0], top[1]);
  constexpr int kTogether = 4;
  for (int p = 0; p < patterns; p += kTogether) {
    Floats logs[kTogether];
    for (int k = 0; k < kTogether; ++k) logs[k] = hn::Max(weights[p + k] - best, Splat(kLeastLog));
    ExpOfEach(logs);
    for (int k = 0; k < kTogether; ++k) to[p + k] = logs[k];
  }
}

// There is an even number of states.
HWY_INLINE void Normalise(const Floats* sums, int states, Floats* to) {
  Floats even = sums[0];
  Floats odd = sums[1];
  for (int s = 2; s < states; s += 2) {
    even = hn::Max(even, sums[s]);
    odd = hn::Max(odd, sums[s + 1]);
  }
  const Floats scale = Splat(1) / hn::Max(even, odd);
  for (int s = 0; s < states; ++s) to[s] = hn::Max(sums[s] * scale, Splat(kLeast));
}

// The branch p leads from the state p / 2 to the state p % states. The weights of the last `kept`
// positions wait in memory for the backward pass, and the others are worked out again.
// kStates is their number, or 0 for any.
template <int kOrder, int kStates = 0>
void Passes(const float* branches, int any_states, int length, const float* samples,
            const float* priors, float* forward, std::span<float> kept, float* extrinsics) {
  const int states = kStates != 0 ? kStates : any_states;
  Floats passing[2 * kMaxStates];
  const int first_kept = length - static_cast<int>(kept.size() / kFloatLanes / (2 * states));
  const auto weights_at = [&](int i) HWY_ATTR {
    return i < first_kept ? passing
                          : reinterpret_cast<Floats*>(kept.data()) + (i - first_kept) * 2 * states;
  };
  Floats sums[kMaxStates];
  Floats after[kMaxStates];
  const auto prior_at = [priors](int i) HWY_ATTR {
    const Floats ratio = LoadFloats(priors + i * kFloatLanes);
    const Floats scale = Splat(1) / hn::Max(ratio, Splat(1));
    return std::array{scale, ratio * scale};
  };
  auto* before = reinterpret_cast<Floats*>(forward);
  for (int s = 0; s < states; ++s) before[s] = after[s] = Splat(1);
  for (int i = 0; i < length; ++i, before += states) {
    Floats* weights = weights_at(i);
    Weigh<kOrder>(branches, 2 * states, samples + i * kFloatLanes, weights);
    const auto prior = prior_at(i);
    for (int s = 0; s < states; s += 2) {
      for (int bit = 0; bit < 2; ++bit) {
        sums[s + bit] = prior[bit] * Fma(before[s / 2], weights[s + bit],
                                         before[(s + states) / 2] * weights[s + states + bit]);
      }
    }
    Normalise(sums, states, before + states);
  }
  for (int i = length - 1; i >= 0; --i) {
    before -= states;
    Floats* weights = weights_at(i);
    if (i < first_kept) Weigh<kOrder>(branches, 2 * states, samples + i * kFloatLanes, weights);
    const auto prior = prior_at(i);
    Floats of_zero = Splat(0);
    Floats of_one = Splat(0);
    for (int s = 0; s < states; ++s) {
      const int next = 2 * s & (states - 1);
      const Floats zero = weights[2 * s] * after[next];
      const Floats one = weights[2 * s + 1] * after[next + 1];
      of_zero = Fma(before[s], zero, of_zero);
      of_one = Fma(before[s], one, of_one);
      sums[s] = Fma(zero, prior[0], one * prior[1]);
    }
    StoreFloats(of_one / of_zero, extrinsics + i * kFloatLanes);
    Normalise(sums, states, after);
  }
}

void Detect(const float* branches, int memory, int order, int length, const float* samples,
            const float* priors, float* forward, std::span<float> kept, float* extrinsics) {
  static constexpr std::array kByOrder = {Passes<0>, Passes<1>, Passes<2>, Passes<3>};
  // The default receiver gets loops of known length.
  (order == 2 && memory == 4 ? Passes<2, 16> : kByOrder.at(order))(
      branches, 1 << memory, length, samples, priors, forward, kept, extrinsics);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

// Weights that do not stay in the last cache come back no faster than they are worked out.
constexpr size_t kMostKeptBytes = 16 << 20;

HWY_EXPORT(Lanes);
HWY_EXPORT(Detect);

Bcjr::Bcjr(const Trellis& trellis, int length)
    : memory_(trellis.memory),
      order_(trellis.order),
      length_(length),
      lanes_(HWY_DYNAMIC_DISPATCH(Lanes)()),
      samples_(static_cast<size_t>(length + kMaxPredictorTaps) * lanes_),
      priors_(samples_.size(), 1),
      extrinsics_(samples_.size()),
      forward_(samples_.size() << memory_),
      weights_(
          std::min<size_t>(length, kMostKeptBytes / sizeof(float) / lanes_ / trellis.patterns()) *
          lanes_ * trellis.patterns()) {
  for (int pattern = 0; pattern < trellis.patterns(); ++pattern) {
    const float* row = trellis.branch(pattern);
    const double variance = row[order_ + 1];
    const auto scale = static_cast<float>(1 / std::sqrt(2 * variance));
    branches_.push_back(scale);
    for (int k = 1; k <= order_; ++k) branches_.push_back(-scale * row[k]);
    branches_.push_back(-scale * row[0]);
    branches_.push_back(static_cast<float>(-std::log(variance) / 2));
  }
}

void Bcjr::Run() {
  const FlushSubnormals flush;
  HWY_DYNAMIC_DISPATCH(Detect)
  (branches_.data(), memory_, order_, length_, samples(), priors_.data(), forward_.data(), weights_,
   extrinsics_.data());
}

}  // namespace subfloor
#endif
