// Moves between lanes, bit masks and rows. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_SIMD_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_SIMD_LANES_INL_H_
#undef SUBFLOOR_WORKER_SIMD_LANES_INL_H_
#else
#define SUBFLOOR_WORKER_SIMD_LANES_INL_H_
#endif

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D>
HWY_INLINE uint64_t BitsOfMask(D d, hn::Mask<D> mask) {
  std::array<uint8_t, 8> bytes{};
  hn::StoreMaskBits(d, mask, bytes.data());
  // Reading more bytes than were just stored would stall the processor.
  uint64_t bits = 0;
  std::memcpy(&bits, bytes.data(), (hn::MaxLanes(D()) + 7) / 8);
  return bits;
}

template <class D>
HWY_INLINE hn::Mask<D> MaskOfBits(D d, uint64_t bits) {
  const auto bytes = std::bit_cast<std::array<uint8_t, 8>>(bits);
  return hn::LoadMaskBits(d, bytes.data());
}

template <class D>
HWY_INLINE hn::TFromD<D> LaneOf(D d, hn::Vec<D> vector, int lane) {
  hn::TFromD<D> lanes[hn::MaxLanes(D())];
  hn::StoreU(vector, d, lanes);
  return lanes[lane];
}

#if HWY_TARGET != HWY_SCALAR
// A vector whose 16-byte blocks come from `from`, `from + stride` and so on.
template <class D>
HWY_INLINE hn::Vec<D> LoadBlocks(D d, const hn::TFromD<D>* from, size_t stride) {
  constexpr size_t kBlocks = hn::MaxLanes(D()) * sizeof(hn::TFromD<D>) / 16;
  if constexpr (kBlocks == 1) {
    return hn::LoadU(d, from);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, LoadBlocks(half, from + kBlocks / 2 * stride, stride),
                       LoadBlocks(half, from, stride));
  }
}
#endif

// `rows` holds one row for each lane, `stride` apart. For each column below `count`, in
// order, calls sink(column, vector of that column). It may go up to 15 columns further.
template <class D, class Sink>
HWY_INLINE void Transpose(D d, const hn::TFromD<D>* rows, [[maybe_unused]] size_t stride,
                          size_t count, const Sink& sink) {
#if HWY_TARGET == HWY_SCALAR
  for (size_t column = 0; column < count; ++column) sink(column, hn::Set(d, rows[column]));
#else
  constexpr size_t kSide = 16 / sizeof(hn::TFromD<D>);
  constexpr int kStages = std::countr_zero(kSide);
  for (size_t column = 0; column < count; column += kSide) {
    hn::Vec<D> tile[kSide];
    HWY_UNROLL(16)
    for (size_t i = 0; i < kSide; ++i) {
      tile[i] = LoadBlocks(d, rows + i * stride + column, kSide * stride);
    }
    HWY_UNROLL(4)
    for (int stage = 0; stage < kStages; ++stage) {
      hn::Vec<D> woven[kSide];
      HWY_UNROLL(8)
      for (size_t i = 0; i < kSide / 2; ++i) {
        woven[2 * i] = hn::InterleaveLower(d, tile[i], tile[i + kSide / 2]);
        woven[2 * i + 1] = hn::InterleaveUpper(d, tile[i], tile[i + kSide / 2]);
      }
      HWY_UNROLL(16)
      for (size_t i = 0; i < kSide; ++i) tile[i] = woven[i];
    }
    HWY_UNROLL(16)
    for (size_t i = 0; i < kSide; ++i) sink(column + i, tile[i]);
  }
#endif
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
