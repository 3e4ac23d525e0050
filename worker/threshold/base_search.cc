#include "worker/threshold/base_search.h"

#include <cmath>
#include <numeric>
#include <optional>

#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/stop_scope.h"
#include "worker/threshold/quick_exit.h"

namespace subfloor {
namespace {

// For each edge of the base.
constexpr double kSecondsToChange = 12e-9;
// The temperature falls between these, as a part of what is annealed times the edges.
constexpr double kHot = 0.3;
constexpr double kCold = 0.01;
// The walks follow one block about this many times as closely as the threshold does.
constexpr double kHotterForWalks = 20;
// What each block of a column past the second, which is an unsatisfied check of any cycle through
// it, leaves of that cycle's harm.
constexpr double kLeftByBlock = 0.2;

class BaseSearch {
 public:
  explicit BaseSearch(const BaseSearchPlan& plan)
      : shape_(plan.shape),
        limit_(plan.seconds),
        random_(plan.seed),
        exit_(shape_.rows, shape_.edges, plan.iterations) {}

  FoundBase LeastThreshold() {
    BaseColumns now = Start();
    float threshold = Threshold(now);
    BaseColumns best = now;
    float least = threshold;
    while (std::optional<BaseColumns> changed = Next(now)) {
      const auto allowed = static_cast<float>(threshold * (1 + Slack()));
      if (!exit_.Decodes(*changed, allowed)) continue;
      now = std::move(*changed);
      threshold = exit_.Threshold(now, allowed, allowed / static_cast<float>(4 * shape_.edges));
      if (threshold >= least) continue;
      least = threshold;
      best = now;
    }
    return Describe(best);
  }

  FoundBase FewestWalks(const BaseMatrix& start, double most_threshold) {
    const auto channel = static_cast<float>(
        std::min<double>(QuickExit::kCleanest,
                         RoundedToBits(ChannelAt0Db() * std::pow(10, most_threshold / 10), 16)));
    BaseColumns now(shape_.columns);
    for (int row = 0; row < shape_.rows; ++row) {
      for (int column = 0; column < shape_.columns; ++column) {
        if (start.at(row).at(column) > 0) now[column].push_back(row);
      }
    }
    double walks = LightWalks(now);
    BaseColumns best = now;
    double least = walks;
    while (std::optional<BaseColumns> changed = Next(now)) {
      const double then = LightWalks(*changed);
      if (then > walks * (1 + kHotterForWalks * Slack()) || !exit_.Decodes(*changed, channel))
        continue;
      now = std::move(*changed);
      walks = then;
      if (walks >= least) continue;
      least = walks;
      best = now;
    }
    return Describe(best);
  }

 private:
  double done() const { return (seconds_ + exit_.seconds()) / limit_; }

  double ChannelAt0Db() const { return 8 * (1 - 1.0 * shape_.rows / shape_.columns); }

  float Threshold(const BaseColumns& columns) {
    return exit_.Threshold(columns, QuickExit::kCleanest, QuickExit::kCleanest);
  }

  // By how much the next move may make things worse.
  double Slack() {
    const double chance = random_.Unit();
    return std::lerp(kHot, kCold, done()) / shape_.edges * chance * random_.Unit();
  }

  // A neighbour of the same shape, or nothing once the work is done.
  std::optional<BaseColumns> Next(const BaseColumns& now) {
    while (done() < 1) {
      ThrowIfStopped();
      seconds_ += kSecondsToChange * shape_.edges;
      if (BaseColumns changed = now; Change(changed)) return changed;
    }
    return std::nullopt;
  }

  FoundBase Describe(const BaseColumns& columns) {
    FoundBase found{BaseMatrix(shape_.rows, std::vector<int>(shape_.columns)),
                    RoundedToBits(10 * std::log10(Threshold(columns) / ChannelAt0Db()), 12),
                    LightWalks(columns)};
    for (int column = 0; column < shape_.columns; ++column) {
      for (const int row : columns[column]) found.base[row][column] = 1;
    }
    return found;
  }

  // The trace of the fourth power of the matrix that joins two rows by the columns they share.
  double LightWalks(const BaseColumns& columns) {
    constexpr double kSecondsForTerm = 0.5e-9;
    const size_t rows = shape_.rows;
    std::vector<double> joined(rows * rows);
    for (const std::vector<int>& blocks : columns) {
      double weight = 1;
      for (size_t i = 2; i < blocks.size(); ++i) weight *= kLeftByBlock;
      for (const int one : blocks) {
        for (const int other : blocks) joined[one * rows + other] += one == other ? 0 : weight;
      }
      seconds_ += 2 * kSecondsForTerm * static_cast<double>(blocks.size() * blocks.size());
    }
    double walks = 0;
    std::vector<double> in_two_steps(rows);
    for (size_t from = 0; from < rows; ++from) {
      std::ranges::fill(in_two_steps, 0);
      for (size_t by = 0; by < rows; ++by) {
        const double first = joined[from * rows + by];
        if (first == 0) continue;
        for (size_t to = 0; to < rows; ++to) in_two_steps[to] += first * joined[by * rows + to];
        seconds_ += kSecondsForTerm * shape_.rows;
      }
      for (const double there : in_two_steps) walks += there * there;
    }
    return walks;
  }

  // With the least weights, on the emptiest rows.
  BaseColumns Start() {
    BaseColumns columns(shape_.columns);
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
  bool Change(BaseColumns& columns) {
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

  BaseShape shape_;
  double limit_;
  SeededRandom random_;
  QuickExit exit_;
  double seconds_ = 0;  // Apart from EXIT's.
};

}  // namespace

FoundBase SearchLeastThreshold(const BaseSearchPlan& plan) {
  return BaseSearch(plan).LeastThreshold();
}

FoundBase SearchFewestWalks(const BaseSearchPlan& plan, const BaseMatrix& start,
                            double most_threshold) {
  return BaseSearch(plan).FewestWalks(start, most_threshold);
}

}  // namespace subfloor
