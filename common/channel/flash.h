#pragma once

#include <functional>
#include <vector>

#include "common/channel/channel.h"

namespace subfloor {

// The bins that the reads make, one more than this, are numbered in a byte.
inline constexpr int kMaxReads = 255;

// The voltage of a cell that was meant for one level. Each tail is given on its own, since
// 1 - below(v) would lose the rare events.
struct FlashLevel {
  int pattern = 0;                      // The bits that the level stores.
  std::function<double(double)> below;  // P(voltage <= v)
  std::function<double(double)> above;  // P(voltage > v)
};

// A Flash cell at one state of wear.
struct FlashCell {
  std::vector<FlashLevel> levels;  // 2^bits of them, in rising voltage.
  // No useful read lies outside this range.
  double low_voltage = 0;
  double high_voltage = 0;
  // Hard reads beyond one between each two levels. A page's two levels each have several peaks.
  int extra_reads = 0;

  int hard_reads() const { return static_cast<int>(levels.size()) - 1 + extra_reads; }
};

// The channel seen through reads at the given rising voltages.
CellChannel ReadCell(const FlashCell& cell, const std::vector<double>& thresholds);

// The `reads` voltages that give the most mutual information.
std::vector<double> BestThresholds(const FlashCell& cell, int reads);

// The bit error rate of hard reads placed to make it least.
double RawBitErrorRate(const FlashCell& cell);

// The fewest further reads that tell apart all the peaks of levels that interleave.
int CountExtraReads(FlashCell cell);

// The state between `low` and `high`, called `name`, in which a device has the given raw bit error
// rate, which must rise with it. Throws InputError, with the range, if there is none.
double StateAtRber(const std::function<FlashCell(double)>& device, double low, double high,
                   double rber, const char* name = "wear");

}  // namespace subfloor
