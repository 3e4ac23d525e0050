#include "worker/channel/recording/filter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/recording/filter.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

void Convolve(const Filter& filter, const float* in, int count, float* out) {
  // Several independent sums hide the latency of a multiply-add. Together they cover at most
  // kFilterGroup samples.
  constexpr int kVectors = kFloatLanes == 16 ? 4 : 8;
  for (int i = 0; i < count; i += kVectors * kFloatLanes) {
    Floats sums[kVectors];
    for (int k = 0; k < kVectors; ++k) sums[k] = LoadFloats(out + i + k * kFloatLanes);
    const float* from = in + i - filter.first;
    for (const float tap : filter.taps) {
      for (int k = 0; k < kVectors; ++k)
        sums[k] = Fma(Splat(tap), LoadFloats(from + k * kFloatLanes), sums[k]);
      --from;
    }
    for (int k = 0; k < kVectors; ++k) StoreFloats(sums[k], out + i + k * kFloatLanes);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(Convolve);

void AddFiltered(const Filter& filter, const float* in, int count, float* out) {
  HWY_DYNAMIC_DISPATCH(Convolve)(filter, in, count, out);
}

}  // namespace subfloor
#endif
