#include "worker/threshold/base_search.h"

#include <bit>
#include <numeric>

#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/stop_scope.h"
#include "worker/threshold/gaussian_messages.h"

namespace subfloor {
namespace {

constexpr double kSecondsForEdge = 6e-9;
// The temperature falls between these, as a part of the threshold's power times the edges.
constexpr double kHot = 0.3;
constexpr double kCold = 0.01;

// The variance of the LLR that tells what one of a given variance does not. The table goes by the
// top bits of a float, and so has as many entries in every octave.
class Reciprocal {
 public:
  Reciprocal() {
    for (uint32_t i = 0; i <= ((kLast - kFirst) >> kShift) + 1; ++i) {
      const double variance = std::bit_cast<float>(kFirst + (i << kShift));
      table_.push_back(
          static_cast<float>(RoundedToBits(VarianceOf(1 - InformationOf(variance)), 16)));
    }
  }

  float operator()(float variance) const {
    const uint32_t bits = std::bit_cast<uint32_t>(std::clamp(variance, 0x1p-24F, 0x1p8F)) - kFirst;
    const float* entry = &table_[bits >> kShift];
    return entry[0] +
           (entry[1] - entry[0]) * static_cast<float>(bits % (1U << kShift)) / (1U << kShift);
  }

 private:
  static constexpr uint32_t kShift = 19;
  static constexpr uint32_t kFirst = std::bit_cast<uint32_t>(0x1p-24F);
  static constexpr uint32_t kLast = std::bit_cast<uint32_t>(0x1p8F);

  std::vector<float> table_;
};

// The rows of each column's blocks.
using Columns = std::vector<std::vector<int>>;

class BaseSearch {
 public:
  BaseSearch(const BaseShape& shape, int iterations, uint64_t seed)
      : shape_(shape), iterations_(iterations), random_(seed) {}

  FoundBase Run(double seconds) {
    Columns now = Start();
    float threshold = Threshold(now, kLargest, kLargest);
    Columns best = now;
    float least = threshold;
    while (seconds_ < seconds) {
      ThrowIfStopped();
      seconds_ += kSecondsForEdge * shape_.edges;
      Columns changed = now;
      if (!Change(changed)) continue;
      const double temperature = std::lerp(kHot, kCold, seconds_ / seconds) / shape_.edges;
      const auto allowed =
          static_cast<float>(threshold * (1 + temperature * random_.Unit() * random_.Unit()));
      if (!Decodes(changed, allowed)) continue;
      now = std::move(changed);
      threshold = Threshold(now, allowed, allowed / static_cast<float>(4 * shape_.edges));
      if (threshold >= least) continue;
      least = threshold;
      best = now;
    }
    FoundBase found{BaseMatrix(shape_.rows, std::vector<int>(shape_.columns))};
    for (int column = 0; column < shape_.columns; ++column) {
      for (const int row : best[column]) found.base[row][column] = 1;
    }
    found.threshold =
        RoundedToBits(10 * std::log10(least / 8 / (1 - 1.0 * shape_.rows / shape_.columns)), 12);
    return found;
  }

 private:
  // The variance of the channel's LLRs at which any base decodes.
  static constexpr float kLargest = 100;

  // With the least weights, on the emptiest rows.
  Columns Start() {
    Columns columns(shape_.columns);
    std::vector<int> weights(shape_.rows);
    for (int column = shape_.columns - 1; column >= 0; --column) {
      std::vector<int>& rows = columns[column];
      rows.resize(shape_.rows - shape_.FirstRowOf(column));
      std::iota(rows.begin(), rows.end(), shape_.FirstRowOf(column));
      random_.Shuffle(rows);
      const int diagonal = column - shape_.first_in_triangle();
      std::ranges::stable_sort(rows, {},
                               [&](int row) { return row == diagonal ? -1 : weights[row]; });
      rows.resize(shape_.LeastWeightOf(column));
      for (const int row : rows) ++weights[row];
    }
    return columns;
  }

  // Takes a block away, adds one, or both. Returns whether the base still has its shape.
  bool Change(Columns& columns) {
    const int from = random_.Below(shape_.columns);
    const int kind = random_.Below(8);
    const int to = kind < 4 ? from : random_.Below(shape_.columns);
    if (kind != 6) {
      const int at = random_.Below(static_cast<int>(columns[from].size()));
      if (columns[from][at] == from - shape_.first_in_triangle()) return false;
      columns[from].erase(columns[from].begin() + at);
    }
    if (kind != 7) {
      const int row = shape_.FirstRowOf(to) + random_.Below(shape_.rows - shape_.FirstRowOf(to));
      if (std::ranges::count(columns[to], row) > 0) return false;
      columns[to].push_back(row);
    }
    std::vector<int> weights(shape_.rows);
    for (const std::vector<int>& rows : columns) {
      for (const int row : rows) ++weights[row];
    }
    return std::ssize(columns[from]) >= shape_.LeastWeightOf(from) &&
           std::ranges::min(weights) >= 2 &&
           std::reduce(weights.begin(), weights.end()) <= shape_.edges;
  }

  // Whether every column's total gets to an error rate of about 1e-4.
  bool Decodes(const Columns& columns, float channel) {
    constexpr float kDecoded = 55;
    std::vector<float> to_checks(shape_.edges, reciprocal_(0));
    std::vector<float> from_checks(shape_.edges);
    std::vector<float> sums(shape_.rows, HUGE_VALF);
    std::vector<float> next_sums(shape_.rows);
    for (int iteration = 0; iteration <= iterations_; ++iteration) {
      seconds_ += kSecondsForEdge * shape_.edges;
      std::ranges::fill(next_sums, 0);
      float weakest = HUGE_VALF;
      size_t first = 0;
      for (const std::vector<int>& rows : columns) {
        float total = channel;
        for (size_t i = 0; i < rows.size(); ++i)
          total += from_checks[i] = reciprocal_(sums[rows[i]] - to_checks[first + i]);
        for (size_t i = 0; i < rows.size(); ++i)
          next_sums[rows[i]] += to_checks[first + i] = reciprocal_(total - from_checks[i]);
        weakest = std::min(weakest, total);
        first += rows.size();
      }
      if (weakest >= kDecoded) return true;
      sums.swap(next_sums);
    }
    return false;
  }

  // It decodes at `above`, and probably not `step` below that.
  float Threshold(const Columns& columns, float above, float step) {
    const float finest = 0.01F / static_cast<float>(shape_.edges);
    for (; step < above && Decodes(columns, above - step); step *= 2) above -= step;
    for (step = std::min(step, above) / 2; step > finest * above; step /= 2) {
      if (Decodes(columns, above - step)) above -= step;
    }
    return above;
  }

  BaseShape shape_;
  int iterations_;
  SeededRandom random_;
  Reciprocal reciprocal_;
  double seconds_ = 0;
};

}  // namespace

FoundBase SearchBase(const BaseShape& shape, int iterations, double seconds, uint64_t seed) {
  return BaseSearch(shape, iterations, seed).Run(seconds);
}

}  // namespace subfloor
