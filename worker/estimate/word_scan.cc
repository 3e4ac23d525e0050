#include "worker/estimate/word_scan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/estimate/word_scan.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/lanes-inl.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

void Scan(std::span<const Feature> features, std::span<const uint32_t> starts, const float* ratios,
          const float* thresholds, std::vector<ScanHit>& hits) {
  constexpr size_t kVectors = kScanLanes / kFloatLanes;
  for (size_t word = 0; word + 1 < starts.size(); ++word) {
    Floats sums[kVectors];
    for (Floats& sum : sums) sum = Splat(0);
    for (size_t at = starts[word]; at < starts[word + 1]; ++at) {
      const float* row = ratios + features[at] * kScanLanes;
      for (size_t k = 0; k < kVectors; ++k) sums[k] += LoadFloats(row + k * kFloatLanes);
    }
    uint64_t reached = 0;
    for (size_t k = 0; k < kVectors; ++k) {
      const auto mask = sums[k] >= LoadFloats(thresholds + k * kFloatLanes);
      reached |= BitsOfMask(FloatTag(), mask) << (k * kFloatLanes);
    }
    if (HWY_LIKELY(reached == 0)) continue;
    float values[kScanLanes];
    for (size_t k = 0; k < kVectors; ++k) StoreFloats(sums[k], values + k * kFloatLanes);
    for (; reached != 0; reached &= reached - 1) {
      const uint32_t lane = std::countr_zero(reached);
      hits.push_back({static_cast<uint32_t>(word), lane, values[lane]});
    }
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(Scan);

void ScanWords(std::span<const Feature> features, std::span<const uint32_t> starts,
               const float* ratios, const float* thresholds, std::vector<ScanHit>& hits) {
  hits.clear();
  HWY_DYNAMIC_DISPATCH(Scan)(features, starts, ratios, thresholds, hits);
}

}  // namespace subfloor
#endif
