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
  std::vector<FlashLevel> levels;  // In rising voltage. Each pattern has equally many.
  // No useful read lies outside this range.
  double low_voltage = 0;
  double high_voltage = 0;
  // Hard reads beyond one wherever the pattern changes, for levels that have several peaks.
  int extra_reads = 0;

  int bits() const;
  int hard_reads() const;
};

// The channel seen through reads at the given rising voltages.
CellChannel ReadCell(const FlashCell& cell, const std::vector<double>& thresholds);

// The `reads` voltages that give the most mutual information.
std::vector<double> BestThresholds(const FlashCell& cell, int reads);

// The hard reads that make the fewest bit errors.
std::vector<double> HardThresholds(const FlashCell& cell);

// The `reads` voltages between two others, which may be infinite, that tell most about the cells
// there.
std::vector<double> BestThresholdsBetween(const FlashCell& cell, int reads, double from, double to);

// The bit error rate of hard reads placed to make it least.
double RawBitErrorRate(const FlashCell& cell);

// The fewest further reads that tell apart all the peaks of levels that interleave.
int CountExtraReads(FlashCell cell);

// The state between `low` and `high`, called `name`, in which a device has the given raw bit error
// rate, which must rise with it. Throws InputError, with the range, if there is none.
double StateAtRber(const std::function<FlashCell(double)>& device, double low, double high,
                   double rber, const char* name = "wear");

}  // namespace subfloor
