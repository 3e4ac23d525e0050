#include "worker/channel/demapper.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/demapper.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Exp reaches this far, so a sum of likelihoods gives an exact LLR only to a little less.
constexpr float kLeastLog = -85;
constexpr float kLeastLikelihood = 1.2e-37F;
constexpr float kLargestExact = 70;

// What one vector of symbols tells of the levels. An axis's first bit is the sign, and its others
// are the same on both sides. So the levels are those on the side that was received, from the
// outside in.
template <int kBits>
struct Side {
  static constexpr int kLevels = 1 << (kBits - 1);

  HWY_INLINE Side(float unit, const AxisSamples& samples, size_t i) {
    // In units of the noise: half the distance of two levels, and what is received.
    const Floats half = LoadFloats(samples.gains + i) * Splat(unit);
    const Floats sent = hn::ConvertTo(FloatTag(), hn::LoadU(IntTag(), samples.levels + i));
    received =
        Fma(Fma(sent, Splat(-2), Splat(2 * kLevels - 1)), half, LoadFloats(samples.noise + i));
    slope = hn::Abs(received) * half;
    const Floats bend = half * half * Splat(-0.5F);
    HWY_UNROLL(8)
    for (int level = 0; level < kLevels; ++level) {
      const auto a = static_cast<float>(2 * (kLevels - level) - 1);
      logs[level] = Fma(slope, Splat(a), bend * Splat(a * a));
      largest = level == 0 ? logs[0] : hn::Max(largest, logs[level]);
    }
  }

  // Of the values at the levels where a bit after the first is `value`.
  template <bool kSum>
  static HWY_INLINE Floats SumOrLargest(const Floats* by_level, int bit, int value) {
    Floats result = Splat(0);
    bool first = true;
    HWY_UNROLL(8)
    for (int level = 0; level < kLevels; ++level) {
      if (((level ^ level >> 1 ^ (kLevels - 1)) >> (kBits - 1 - bit) & 1) != value) continue;
      if (first) {
        result = by_level[level];
      } else {
        result = kSum ? result + by_level[level] : hn::Max(result, by_level[level]);
      }
      first = false;
    }
    return result;
  }

  // Makes an LLR relative to the bit that was sent.
  static HWY_INLINE Floats AsSent(Floats llr, const int32_t* levels, int bit) {
    const Ints sent = hn::LoadU(IntTag(), levels);
    const Ints label = sent ^ hn::ShiftRight<1>(sent) ^ SplatInt(kLevels - 1);
    return llr ^ FromBits(hn::ShiftLeftSame(label, 32 - kBits + bit) & SplatInt(INT32_MIN));
  }

  Floats received;
  Floats slope;  // Of a level's log-likelihood, by its amplitude.
  Floats logs[kLevels];
  Floats largest;
};

// Two short loops, since one long chain of dependent steps would leave the processor idle.
template <int kBits>
void DemapExactly(float unit, const AxisSamples samples, float* llrs, size_t stride) {
  constexpr int kLevels = Side<kBits>::kLevels;
  const Floats least = Splat(kLeastLikelihood);
  for (size_t i = 0; i < samples.count; i += kFloatLanes) {
    const Side<kBits> side(unit, samples, i);
    // The last is the likelihood of the amplitude -1 over that of 1.
    Floats likelihoods[kLevels + 1];
    HWY_UNROLL(8)
    for (int level = 0; level < kLevels; ++level)
      likelihoods[level] = hn::Max(side.logs[level] - side.largest, Splat(kLeastLog));
    likelihoods[kLevels] = hn::Max(side.slope * Splat(-2), Splat(kLeastLog));
    ExpOfEach(likelihoods);
    Floats power = likelihoods[kLevels];
    const Floats square = power * power;
    Floats near = Splat(0);
    Floats far = least;
    HWY_UNROLL(8)
    for (int level = kLevels - 1; level >= 0; --level, power *= square) {
      const Floats mirrored = likelihoods[level] * power;
      near += likelihoods[level];
      far += mirrored;
      likelihoods[level] += mirrored;
    }
    const auto positive = side.received > Splat(0);
    StoreFloats(hn::IfThenElse(positive, near, far) / hn::IfThenElse(positive, far, near),
                llrs + i);
    HWY_UNROLL(3)
    for (int bit = 1; bit < kBits; ++bit) {
      StoreFloats(side.template SumOrLargest<true>(likelihoods, bit, 0) /
                      side.template SumOrLargest<true>(likelihoods, bit, 1),
                  llrs + bit * stride + i);
    }
  }
  HWY_UNROLL(4)
  for (int bit = 0; bit < kBits; ++bit, llrs += stride) {
    for (size_t i = 0; i < samples.count; i += kFloatLanes)
      StoreFloats(Side<kBits>::AsSent(Log(LoadFloats(llrs + i)), samples.levels + i, bit),
                  llrs + i);
  }
}

// With kOnlyLarge it keeps the exact LLRs that are there, as far as they can be trusted.
template <int kBits, bool kOnlyLarge>
void DemapByNearest(float unit, const AxisSamples samples, float* llrs, size_t stride) {
  for (size_t i = 0; i < samples.count; i += kFloatLanes) {
    const Side<kBits> side(unit, samples, i);
    HWY_UNROLL(4)
    for (int bit = 0; bit < kBits; ++bit) {
      const Floats mirrored = Fma(side.slope, Splat(-2), side.logs[Side<kBits>::kLevels - 1]);
      Floats llr = bit == 0 ? hn::CopySign(side.largest - mirrored, side.received)
                            : side.template SumOrLargest<false>(side.logs, bit, 0) -
                                  side.template SumOrLargest<false>(side.logs, bit, 1);
      llr = Side<kBits>::AsSent(llr, samples.levels + i, bit);
      float* at = llrs + bit * stride + i;
      if (kOnlyLarge)
        llr = hn::IfThenElse(hn::Abs(llr) < Splat(kLargestExact), LoadFloats(at), llr);
      StoreFloats(llr, at);
    }
  }
}

template <int kBits>
void DemapSized(const QamChannel& channel, float unit, const AxisSamples& samples, float reach,
                float* llrs, size_t stride) {
  if (kBits == 1 || channel.max_log)
    return DemapByNearest<kBits, false>(unit, samples, llrs, stride);
  DemapExactly<kBits>(unit, samples, llrs, stride);
  if (reach > kLargestExact) DemapByNearest<kBits, true>(unit, samples, llrs, stride);
}

void DemapAny(const QamChannel& channel, const Constellation& points, const AxisSamples& samples,
              float reach, float* llrs, size_t stride) {
  static constexpr std::array kByBits = {DemapSized<1>, DemapSized<2>, DemapSized<3>,
                                         DemapSized<4>};
  kByBits[points.bits_on_axis() - 1](channel, static_cast<float>(points.unit() / channel.sigma),
                                     samples, reach, llrs, stride);
}

void AllGains(const float* normals, size_t count, float* gains) {
  for (size_t i = 0; i < count; i += kFloatLanes) {
    const Floats x = LoadFloats(normals + i);
    const Floats y = LoadFloats(normals + count + i);
    StoreFloats(hn::Sqrt(Fma(x, x, y * y) * Splat(0.5F)), gains + i);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(DemapAny);
HWY_EXPORT(AllGains);

void Demap(const QamChannel& channel, const Constellation& points, const AxisSamples& samples,
           float reach, float* llrs, size_t stride) {
  HWY_DYNAMIC_DISPATCH(DemapAny)(channel, points, samples, reach, llrs, stride);
}

void GainsFrom(const float* normals, size_t count, float* gains) {
  HWY_DYNAMIC_DISPATCH(AllGains)(normals, count, gains);
}

}  // namespace subfloor
#endif
