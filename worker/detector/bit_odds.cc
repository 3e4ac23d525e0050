#include "worker/detector/bit_odds.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace subfloor {
namespace {

// A prior beyond this is more than the detector resolves.
constexpr double kMaxOdds = 1e11;

template <typename T>
void WriteSteps(std::span<const float> odds, const FixedFormat& format, T* steps) {
  for (const double ratio : odds) *steps++ = static_cast<T>(format.Quantise(-std::log(ratio)));
}

void WriteRatios(std::span<const float> odds, const InputFormat& format, float* ratios) {
  for (unsigned x = 1; x <= static_cast<unsigned>(format.planes); ++x) {
    float* plane = ratios + (x - 1) * format.stride;
    const float* of_bit = &odds[std::countr_zero(x)];
    const unsigned rest = x & (x - 1);
    const float* of_rest = rest != 0 ? ratios + (rest - 1) * format.stride : nullptr;
    for (int v = 0, n = format.n, bits = format.symbol_bits; v < n; ++v) {
      plane[v] = std::min(of_bit[v * bits] * (rest != 0 ? of_rest[v] : 1), kMaxSymbolRatio);
    }
  }
}

}  // namespace

void OddsToInput(std::span<const float> odds, const InputFormat& format, std::byte* input) {
  switch (format.type) {
    case InputFormat::Type::kSteps8:
      return WriteSteps(odds, format.fixed, reinterpret_cast<int8_t*>(input));
    case InputFormat::Type::kSteps16:
      return WriteSteps(odds, format.fixed, reinterpret_cast<int16_t*>(input));
    case InputFormat::Type::kLlr:
      std::ranges::transform(odds, reinterpret_cast<float*>(input),
                             [](double ratio) { return static_cast<float>(-std::log(ratio)); });
      return;
    case InputFormat::Type::kRatios:
      return WriteRatios(odds, format, reinterpret_cast<float*>(input));
  }
}

void ExtrinsicsToOdds(std::span<const float> extrinsics, std::span<const float> heard,
                      int symbol_bits, std::span<float> odds) {
  const unsigned q = 1U << symbol_bits;
  std::array<double, 256> channel{1};
  for (size_t first = 0; first < odds.size(); first += symbol_bits) {
    const float* weights = &extrinsics[first / symbol_bits * q];
    for (unsigned x = 1; x < q; ++x)
      channel[x] = channel[x & (x - 1)] * heard[first + std::countr_zero(x)];
    for (int bit = 0; bit < symbol_bits; ++bit) {
      std::array<double, 2> sums = {1e-290, 1e-290};
      for (unsigned x = 0; x < q; ++x) sums[x >> bit & 1] += weights[x] * channel[x & ~(1U << bit)];
      odds[first + bit] = static_cast<float>(std::clamp(sums[1] / sums[0], 1 / kMaxOdds, kMaxOdds));
    }
  }
}

}  // namespace subfloor
