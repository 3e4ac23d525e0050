#include "worker/channel/random/gaussian.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/random/gaussian.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

constexpr size_t kHalfGroup = GaussianSource::kGroup / 2;

HWY_NOINLINE void RefineRadii(const CounterRandom& random, uint64_t frame, const int32_t* words,
                              size_t first, float* uniforms) {
  for (size_t at = first; at < first + kFloatLanes; ++at) {
    const int32_t word = words[at] & INT32_MAX;
    if (word >= GaussianSource::kCoarseRadius) continue;
    const auto detail = static_cast<double>(random.Block(frame, Stream::kNoiseDetail, at)[0]);
    uniforms[at] = static_cast<float>((word + (detail + 0.5) * 0x1p-64) * 0x1p-31);
  }
}

// Two short loops, since one long chain of dependent steps would leave the processor idle.
void BoxMuller(const CounterRandom& random, uint64_t frame, const int32_t* words, size_t count,
               float* values) {
  const IntTag d;
  for (size_t group = 0; group < count; group += 2 * kHalfGroup) {
    for (size_t at = group; at < group + kHalfGroup; at += kFloatLanes) {
      const Ints word = hn::Load(d, words + at) & SplatInt(INT32_MAX);
      Floats uniform = Fma(hn::ConvertTo(FloatTag(), word), Splat(0x1p-31F), Splat(0x1p-32F));
      if (HWY_UNLIKELY(!hn::AllFalse(d, word < SplatInt(GaussianSource::kCoarseRadius)))) {
        StoreFloats(uniform, values + at);
        RefineRadii(random, frame, words, at, values);
        uniform = LoadFloats(values + at);
      }
      StoreFloats(Log(uniform), values + at);
    }
  }
  for (size_t group = 0; group < count; group += 2 * kHalfGroup) {
    for (size_t at = group; at < group + kHalfGroup; at += kFloatLanes) {
      const Floats radius = hn::Sqrt(Splat(-2) * LoadFloats(values + at));
      // The high 30 bits give an angle within 45 degrees of an axis, and the low two the axis.
      const Ints word = hn::Load(d, words + at + kHalfGroup);
      const Floats t = hn::ConvertTo(FloatTag(), hn::ShiftRight<2>(word)) *
                       Splat(std::numbers::pi_v<float> * 0x1p-31F);
      const Floats t2 = t * t;
      const Floats sine = t * Polynomial(t2, 1.F, -1.F / 6, 1.F / 120, -1.F / 5040);
      const Floats cosine = Polynomial(t2, 1.F, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320);
      const Floats across = radius * sine;
      const Floats along = (radius * cosine) ^ FromBits(hn::ShiftLeft<31>(word));
      const auto swap = hn::RebindMask(FloatTag(), hn::TestBit(word, SplatInt(2)));
      StoreFloats(hn::IfThenElse(swap, across, along), values + at);
      StoreFloats(hn::IfThenElse(swap, along, across), values + at + kHalfGroup);
    }
  }
}

void BlendValues(const float* old, float keep, float fresh, size_t count, float* values) {
  for (size_t at = 0; at < count; at += kFloatLanes) {
    StoreFloats(Fma(LoadFloats(old + at), Splat(keep), LoadFloats(values + at) * Splat(fresh)),
                values + at);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(BoxMuller);
HWY_EXPORT(BlendValues);

void GaussianSource::Draw(uint64_t frame, std::span<float> values) {
  words_.resize(values.size());
  random_.Fill(frame, Stream::kNoise,
               {reinterpret_cast<uint8_t*>(words_.data()), values.size_bytes()});
  HWY_DYNAMIC_DISPATCH(BoxMuller)(random_, frame, words_.data(), values.size(), values.data());
}

void GaussianSource::Blend(uint64_t frame, std::span<const float> old, float keep, float fresh,
                           std::span<float> values) {
  Draw(frame, values);
  HWY_DYNAMIC_DISPATCH(BlendValues)(old.data(), keep, fresh, values.size(), values.data());
}

}  // namespace subfloor
#endif
