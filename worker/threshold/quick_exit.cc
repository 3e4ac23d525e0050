#include "worker/threshold/quick_exit.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/stats/weights.h"
#include "worker/threshold/gaussian_messages.h"

namespace subfloor {
namespace {

constexpr double kSecondsForEdge = 6e-9;

// The table of reciprocals goes by the top bits of a float, and so has as many entries in every
// octave.
constexpr uint32_t kDroppedBits = 19;
constexpr float kFirstVariance = 0x1p-24F;
constexpr float kLastVariance = 0x1p8F;
constexpr uint32_t kFirstBits = std::bit_cast<uint32_t>(kFirstVariance);

}  // namespace

QuickExit::QuickExit(int rows, int most_edges, int iterations)
    : rows_(rows), edges_(most_edges), iterations_(iterations) {
  const uint32_t last = (std::bit_cast<uint32_t>(kLastVariance) - kFirstBits) >> kDroppedBits;
  for (uint32_t i = 0; i <= last + 1; ++i) {
    const double variance = std::bit_cast<float>(kFirstBits + (i << kDroppedBits));
    reciprocals_.push_back(
        static_cast<float>(RoundedToBits(VarianceOf(1 - InformationOf(variance)), 16)));
  }
}

float QuickExit::Reciprocal(float variance) const {
  constexpr uint32_t kSteps = 1U << kDroppedBits;
  const uint32_t bits =
      std::bit_cast<uint32_t>(std::clamp(variance, kFirstVariance, kLastVariance)) - kFirstBits;
  const float* entry = &reciprocals_[bits / kSteps];
  return entry[0] + (entry[1] - entry[0]) * static_cast<float>(bits % kSteps) / kSteps;
}

bool QuickExit::Decodes(const BaseColumns& columns, float channel) {
  constexpr float kDecoded = 55;
  std::vector<float> to_checks(edges_, Reciprocal(0));
  std::vector<float> from_checks(edges_);
  std::vector<float> sums(rows_, HUGE_VALF);
  std::vector<float> next_sums(rows_);
  for (int iteration = 0; iteration <= iterations_; ++iteration) {
    seconds_ += kSecondsForEdge * edges_;
    std::ranges::fill(next_sums, 0);
    float weakest = HUGE_VALF;
    size_t first = 0;
    for (const std::vector<int>& rows : columns) {
      float total = channel;
      for (size_t i = 0; i < rows.size(); ++i)
        total += from_checks[i] = Reciprocal(sums[rows[i]] - to_checks[first + i]);
      for (size_t i = 0; i < rows.size(); ++i)
        next_sums[rows[i]] += to_checks[first + i] = Reciprocal(total - from_checks[i]);
      weakest = std::min(weakest, total);
      first += rows.size();
    }
    if (weakest >= kDecoded) return true;
    sums.swap(next_sums);
  }
  return false;
}

float QuickExit::Threshold(const BaseColumns& columns, float above, float step) {
  const float finest = 0.01F / static_cast<float>(edges_);
  for (; step < above && Decodes(columns, above - step); step *= 2) above -= step;
  for (step = std::min(step, above) / 2; step > finest * above; step /= 2) {
    if (Decodes(columns, above - step)) above -= step;
  }
  return above;
}

}  // namespace subfloor
