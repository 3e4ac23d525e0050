#include "common/channel/flash.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "common/input_error.h"
#include "common/stop_scope.h"

namespace subfloor {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Both tails of every level at one voltage.
struct Cut {
  double voltage = 0;
  std::vector<double> below;
  std::vector<double> above;
};

Cut CutAt(const FlashCell& cell, double voltage) {
  Cut cut{voltage, {}, {}};
  for (const FlashLevel& level : cell.levels) {
    const double at_end = voltage > 0 ? 1 : 0;
    cut.below.push_back(std::isinf(voltage) ? at_end : level.below(voltage));
    cut.above.push_back(std::isinf(voltage) ? 1 - at_end : level.above(voltage));
  }
  return cut;
}

double Between(const Cut& low, const Cut& high, size_t level) {
  return std::max(0.0, low.below[level] > 0.5 ? low.above[level] - high.above[level]
                                              : high.below[level] - low.below[level]);
}

// What a bin between two cuts adds to the quantity that the thresholds maximise.
using BinScore = double (&)(const FlashCell& cell, const Cut& low, const Cut& high);

// The mutual information is the sum of this over the bins, up to constants.
double NegativeEquivocation(const FlashCell& cell, const Cut& low, const Cut& high) {
  std::array<double, 16> by_pattern{};
  for (size_t level = 0; level < cell.levels.size(); ++level)
    by_pattern[cell.levels[level].pattern] += Between(low, high, level);
  double total = 0;
  double score = 0;
  for (const FlashLevel& level : cell.levels) {
    const double p = std::exchange(by_pattern[level.pattern], 0);
    total += p;
    if (p > 0) score += p * std::log(p);
  }
  return total > 0 ? score - total * std::log(total) : 0;
}

// Minus the wrong bits when a bin is read as the level that suits it best.
double NegativeBitErrors(const FlashCell& cell, const Cut& low, const Cut& high) {
  double least = kInfinity;
  for (const FlashLevel& read : cell.levels) {
    double errors = 0;
    for (size_t level = 0; level < cell.levels.size(); ++level) {
      const unsigned wrong = cell.levels[level].pattern ^ read.pattern;
      errors += Between(low, high, level) * std::popcount(wrong);
    }
    least = std::min(least, errors);
  }
  return -least;
}

// The best path from minus to plus infinity through one of each read's candidates, by dynamic
// programming. `score(read, i, j)` rates the bin between candidate i of the read before and j.
template <typename Score>
std::vector<int> BestPath(int reads, int candidates, const Score& score) {
  std::vector<std::vector<int>> from(reads + 1, std::vector<int>(candidates));
  std::vector<double> best(1, 0);
  for (int read = 0; read <= reads; ++read) {
    std::vector<double> next(read == reads ? 1 : candidates, -kInfinity);
    for (int j = 0; j < std::ssize(next); ++j) {
      for (int i = 0; i < std::ssize(best); ++i) {
        const double value = best[i] + score(read, i, j);
        if (value > next[j]) {
          next[j] = value;
          from[read][j] = i;
        }
      }
    }
    best = std::move(next);
  }
  std::vector<int> path(reads);
  for (int read = reads, j = 0; read > 0; --read) j = path[read - 1] = from[read][j];
  return path;
}

// Finds the global optimum on a grid, then repeats on finer grids around each threshold. The
// result lies on a lattice, so rounding differences between machines do not move it.
std::vector<double> PlaceThresholds(const FlashCell& cell, int reads, BinScore score,
                                    double lowest = -kInfinity, double highest = kInfinity) {
  const Cut bottom = CutAt(cell, lowest);
  const Cut top = CutAt(cell, highest);
  const auto rate = [&](const Cut& low, const Cut& high) {
    return low.voltage < high.voltage ? score(cell, low, high) : -kInfinity;
  };
  const int points = reads <= 8 ? 128 : 512;
  const double first = std::max(lowest, cell.low_voltage);
  double step = (std::min(highest, cell.high_voltage) - first) / points;
  std::vector<Cut> grid(points);
  for (int i = 0; i < points; ++i) grid[i] = CutAt(cell, first + i * step);
  std::vector<std::vector<double>> rated(points, std::vector<double>(points));
  for (int i = 0; i < points; ++i) {
    ThrowIfStopped();
    for (int j = 0; j < points; ++j) rated[i][j] = rate(grid[i], grid[j]);
  }
  std::vector<double> thresholds;
  for (const int i : BestPath(reads, points, [&](int read, int i, int j) {
         if (read == 0) return rate(bottom, grid[j]);
         return read == reads ? rate(grid[i], top) : rated[i][j];
       })) {
    thresholds.push_back(grid[i].voltage);
  }
  // Each pass makes the step four times finer, and looks one and a half old steps either way.
  constexpr int kReach = 6;
  for (int pass = 0; pass < 5; ++pass) {
    step /= 4;
    std::vector<std::vector<Cut>> near(reads);
    for (int read = 0; read < reads; ++read) {
      for (int k = -kReach; k <= kReach; ++k) {
        near[read].push_back(CutAt(cell, thresholds[read] + k * step));
      }
    }
    const std::vector<int> path = BestPath(reads, 2 * kReach + 1, [&](int read, int i, int j) {
      return rate(read == 0 ? bottom : near[read - 1][i], read == reads ? top : near[read][j]);
    });
    for (int read = 0; read < reads; ++read) thresholds[read] = near[read][path[read]].voltage;
  }
  return thresholds;
}

std::vector<Cut> CutsAt(const FlashCell& cell, const std::vector<double>& thresholds) {
  std::vector<Cut> cuts = {CutAt(cell, -kInfinity)};
  for (const double voltage : thresholds) cuts.push_back(CutAt(cell, voltage));
  cuts.push_back(CutAt(cell, kInfinity));
  return cuts;
}

}  // namespace

int FlashCell::bits() const {
  return static_cast<int>(std::bit_width(
      static_cast<unsigned>(std::ranges::max(levels, {}, &FlashLevel::pattern).pattern)));
}

int FlashCell::hard_reads() const {
  int reads = extra_reads;
  for (size_t i = 1; i < levels.size(); ++i)
    reads += levels[i].pattern != levels[i - 1].pattern ? 1 : 0;
  return reads;
}

CellChannel ReadCell(const FlashCell& cell, const std::vector<double>& thresholds) {
  const std::vector<Cut> cuts = CutsAt(cell, thresholds);
  CellChannel channel{cell.bits(), {}};
  channel.transition.resize(size_t{1} << channel.bits, std::vector<double>(cuts.size() - 1));
  const auto in_pattern = static_cast<double>(cell.levels.size() >> channel.bits);
  for (size_t level = 0; level < cell.levels.size(); ++level) {
    for (size_t bin = 0; bin + 1 < cuts.size(); ++bin) {
      channel.transition[cell.levels[level].pattern][bin] +=
          Between(cuts[bin], cuts[bin + 1], level) / in_pattern;
    }
  }
  return channel;
}

std::vector<double> BestThresholds(const FlashCell& cell, int reads) {
  return PlaceThresholds(cell, reads, NegativeEquivocation);
}

std::vector<double> HardThresholds(const FlashCell& cell) {
  return PlaceThresholds(cell, cell.hard_reads(), NegativeBitErrors);
}

std::vector<double> BestThresholdsBetween(const FlashCell& cell, int reads, double from,
                                          double to) {
  return PlaceThresholds(cell, reads, NegativeEquivocation, from, to);
}

double RawBitErrorRate(const FlashCell& cell) {
  const std::vector<Cut> cuts = CutsAt(cell, HardThresholds(cell));
  double errors = 0;
  for (size_t bin = 0; bin + 1 < cuts.size(); ++bin)
    errors -= NegativeBitErrors(cell, cuts[bin], cuts[bin + 1]);
  return errors / (static_cast<int>(cell.levels.size()) * cell.bits());
}

int CountExtraReads(FlashCell cell) {
  // A cell has at most 16 peaks. One that is read wrongly spoils far more bits than this, and the
  // chance counts of a histogram's tails far fewer.
  constexpr int kMostHardReads = 15;
  constexpr double kOfMissedPeak = 0.01;
  cell.extra_reads = 0;
  const int most = cell.extra_reads = kMostHardReads - cell.hard_reads();
  if (most == 0) return 0;
  const double least = RawBitErrorRate(cell);
  cell.extra_reads = 0;
  while (cell.extra_reads < most && RawBitErrorRate(cell) > least + kOfMissedPeak)
    ++cell.extra_reads;
  return cell.extra_reads;
}

double StateAtRber(const std::function<FlashCell(double)>& device, double low, double high,
                   double rber, const char* name) {
  const double least = RawBitErrorRate(device(low));
  const double most = RawBitErrorRate(device(high));
  if (!(rber >= least && rber <= most)) {
    Refuse("rber %g is outside this device's range, %.3g at %s %g to %.3g at %s %g", rber, least,
           name, low, most, name, high);
  }
  for (int halving = 0; halving < 24; ++halving) {
    const double middle = (low + high) / 2;
    (RawBitErrorRate(device(middle)) < rber ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace subfloor
