#include "worker/design/construction/lift_attempts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

namespace subfloor {
namespace {

// Column by column, those with given shifts first and then the heaviest. At a dead end it takes
// back a few columns.
LiftAttempt AttemptAnyBase(const BaseMatrix& base, int z, const LiftGoal& goal,
                           SeededRandom& random, const std::stop_token& stop) {
  constexpr int kTriesOfColumn = 12;
  constexpr int kDeadEnds = 12;
  const auto rows = static_cast<int>(base.size());
  std::vector<std::vector<int>> rows_of(base[0].size());
  for (int row = 0; row < rows; ++row) {
    for (size_t column = 0; column < rows_of.size(); ++column)
      rows_of[column].insert(rows_of[column].end(), base[row][column], row);
  }
  std::vector<int> order(rows_of.size());
  std::iota(order.begin(), order.end(), 0);
  random.Shuffle(order);
  std::ranges::stable_sort(order, std::greater(), [&](int of) { return rows_of[of].size(); });
  std::map<std::pair<int, int>, int> given;
  for (const auto& [row, column, shift] : goal.given) given[{column, row}] = shift % z;
  std::stable_partition(order.begin(), order.end(), [&](int column) {
    return std::ranges::count(goal.given, column, &CirculantArray::Block::column) > 0;
  });
  std::vector<int> shifts(z);
  std::iota(shifts.begin(), shifts.end(), 0);

  PartialLift lift(rows, z, goal, stop);
  const auto add_block = [&](int row) {
    const auto fixed = given.find({order[lift.array().columns - 1], row});
    for (int i = 0; i < (fixed == given.end() ? z : 1); ++i) {
      std::swap(shifts[i], shifts[i + random.Below(z - i)]);
      lift.Add(row, fixed == given.end() ? shifts[i] : fixed->second);
      if (lift.KeepsGirth(lift.array().columns - 1)) return true;
      lift.RemoveBlock();
    }
    return false;
  };
  const auto add_column = [&](std::vector<int>& own) {
    for (int i = 0; i < kTriesOfColumn; ++i) {
      lift.OpenColumn();
      random.Shuffle(own);
      if (std::ranges::all_of(own, add_block) && lift.AvoidsSets(lift.array().columns - 1))
        return true;
      lift.RemoveColumns(1);
    }
    return false;
  };
  for (int dead_ends = 0; lift.array().columns < std::ssize(order);) {
    if (add_column(rows_of[order[lift.array().columns]])) continue;
    if (++dead_ends > kDeadEnds || stop.stop_requested()) return {.work = lift.work()};
    lift.RemoveColumns(std::min(lift.array().columns, 1 + random.Below(dead_ends)));
  }
  CirculantArray array = lift.array();
  for (CirculantArray::Block& block : array.blocks) block.column = order[block.column];
  return {array, lift.work()};
}

// Backtracking over the columns of a full array, which are all alike. The smallest known lifts have
// a symmetry, which leaves fewer cycles to avoid. So each attempt draws one, and takes columns
// together with their images.
class FullArraySearch {
 public:
  FullArraySearch(int gamma, int kappa, int z, const LiftGoal& goal, SeededRandom& random,
                  const std::stop_token& stop)
      : gamma_(gamma),
        kappa_(kappa),
        z_(z),
        random_(random),
        stop_(stop),
        lift_(gamma, z, goal, stop) {}

  LiftAttempt Run() {
    // Each of the three kinds of attempt should get a like part of the time.
    constexpr int kInLinesOf = 12;
    const int kind = random_.Below(kInLinesOf);
    if (kind < kInLinesOf - 4) {
      ListLine();
    } else {
      ListOrbits(kind < kInLinesOf - 1);
    }
    std::vector<int> all(orbits_.size());
    std::iota(all.begin(), all.end(), 0);
    random_.Shuffle(all);
    nodes_left_ = 4 * kappa_ * kappa_;
    const bool found = Extend(all);
    LiftAttempt attempt{.work = lift_.work() + listing_work_};
    if (!found) return attempt;
    lift_.RemoveColumns(lift_.array().columns - kappa_);
    attempt.lift = lift_.array();
    return attempt;
  }

 private:
  using Column = std::vector<int>;  // Its shifts, of which the first is 0.
  using Orbit = std::vector<Column>;

  int Times(int x, int y) const { return static_cast<int>(int64_t{x} * y % z_); }

  Column RandomColumn() {
    Column column(gamma_);
    for (int row = 1; row < gamma_; ++row) column[row] = random_.Below(z_);
    return column;
  }

  // The multiples of one column, as in the integer ring sieve of Tasdighi and Boutillon.
  void ListLine() {
    Column unit = RandomColumn();
    unit[1] = 1 % z_;
    const bool powers = random_.Below(2) == 0;
    for (int row = 3; row < gamma_ && powers; ++row) unit[row] = Times(unit[row - 1], unit[2]);
    for (int factor = 0; factor < z_; ++factor) {
      Column column = unit;
      for (int& shift : column) shift = Times(shift, factor);
      orbits_.push_back({column});
    }
    listing_work_ = 100.0 * z_;
  }

  // A multiplier whose powers soon come back to 1.
  int DrawMultiplier() {
    constexpr int kLongestOrder = 6;
    std::vector<int> multipliers;
    for (int multiplier = 1; multiplier <= z_; ++multiplier) {
      int power = multiplier % z_;
      for (int order = 1; order < kLongestOrder && power != 1 % z_; ++order)
        power = Times(power, multiplier);
      if (power == 1 % z_) multipliers.push_back(multiplier);
    }
    return multipliers[random_.Below(static_cast<int>(multipliers.size()))];
  }

  // Under a map that permutes the rows, multiplies the shifts, and may add a column.
  void ListOrbits(bool symmetric) {
    constexpr double kMostColumns = 20'000;
    std::vector<int> rows(gamma_);
    std::iota(rows.begin(), rows.end(), 0);
    if (symmetric) random_.Shuffle(rows);
    const int multiplier = symmetric ? DrawMultiplier() : 1;
    const Column added = symmetric && random_.Below(3) == 0 ? RandomColumn() : Column(gamma_);
    const auto image = [&](const Column& column) {
      Column mapped(gamma_);
      for (int row = 0; row < gamma_; ++row)
        mapped[row] =
            (Times(column[rows[row]] - column[rows[0]] + z_, multiplier) + added[row]) % z_;
      return mapped;
    };
    const double all = std::pow(z_, gamma_ - 1);
    for (int i = 0; i < std::min(all, kMostColumns); ++i) {
      Column column = RandomColumn();
      for (int row = 1, rest = i; row < gamma_ && all <= kMostColumns; ++row, rest /= z_)
        column[row] = rest % z_;
      Orbit orbit = {column};
      for (Column next = image(column); next != column && std::ssize(orbit) <= kappa_;
           next = image(next))
        orbit.push_back(next);
      listing_work_ += 100.0 * static_cast<double>(orbit.size());
      // Among all columns, an orbit is listed by its least.
      if (std::ssize(orbit) <= kappa_ && (all > kMostColumns || std::ranges::min(orbit) == column))
        orbits_.push_back(std::move(orbit));
    }
  }

  // Returns its first column, whose tests then hold for the others.
  int Place(const Orbit& orbit) {
    const int first = lift_.array().columns;
    for (const Column& column : orbit) {
      lift_.OpenColumn();
      for (int row = 0; row < gamma_; ++row) lift_.Add(row, column[row]);
    }
    return first;
  }

  bool Extend(const std::vector<int>& candidates) {
    const int missing = kappa_ - lift_.array().columns;
    if (missing <= 0) return true;
    std::vector<int> fitting;
    int columns = 0;
    for (const int candidate : candidates) {
      const auto size = static_cast<int>(orbits_[candidate].size());
      if (lift_.KeepsGirth(Place(orbits_[candidate]))) {
        fitting.push_back(candidate);
        columns += size;
      }
      lift_.RemoveColumns(size);
    }
    // A bad start is better left to the next attempt than searched to its end.
    constexpr int kBranches = 3;
    for (int branches = 0; columns >= missing && nodes_left_ > 0 && !stop_.stop_requested();) {
      const Orbit& orbit = orbits_[fitting.back()];
      fitting.pop_back();
      const auto size = static_cast<int>(orbit.size());
      columns -= size;
      const bool avoids = lift_.AvoidsSets(Place(orbit));
      if (avoids && Extend(fitting)) return true;
      lift_.RemoveColumns(size);
      if (!avoids) continue;
      --nodes_left_;
      if (++branches == kBranches && std::ssize(fitting) > kappa_ * kappa_) break;
    }
    return false;
  }

  int gamma_;
  int kappa_;
  int z_;
  SeededRandom& random_;
  const std::stop_token& stop_;
  PartialLift lift_;
  std::vector<Orbit> orbits_;
  int nodes_left_ = 0;
  double listing_work_ = 0;
};

}  // namespace

LiftAttempt AttemptLift(const BaseMatrix& base, int z, const LiftGoal& goal, SeededRandom& random,
                        const std::stop_token& stop) {
  const auto gamma = static_cast<int>(base.size());
  const auto kappa = static_cast<int>(base[0].size());
  const bool full = base == BaseMatrix(gamma, std::vector(kappa, 1)) && gamma > 1 && gamma <= kappa;
  // The general search is quicker where lifts are plentiful.
  constexpr int kGeneralOnceIn = 16;
  if (!full || random.Below(kGeneralOnceIn) == 0)
    return AttemptAnyBase(base, z, goal, random, stop);
  return FullArraySearch(gamma, kappa, z, goal, random, stop).Run();
}

int LeastCirculant(const BaseMatrix& base, int girth) {
  const size_t rows = base.size();
  std::vector<std::array<size_t, 2>> edges;
  for (size_t row = 0; row < rows; ++row) {
    for (size_t column = 0; column < base[row].size(); ++column)
      edges.insert(edges.end(), base[row][column], {row, rows + column});
  }
  const size_t nodes = rows + base[0].size();
  double most = 1;
  for (size_t root = 0; root < nodes; ++root) {
    // The paths that end at each node, in all and at the present length, and by their last edge.
    std::vector<double> reached(nodes);
    std::vector<double> at(nodes);
    std::vector<double> by_edge(edges.size());
    reached[root] = at[root] = 1;
    for (int depth = 1, side = root < rows ? 0 : 1; depth < girth / 2; ++depth, side ^= 1) {
      std::vector<double> next(nodes);
      for (size_t e = 0; e < edges.size(); ++e) {
        by_edge[e] = at[edges[e][side]] - by_edge[e];
        next[edges[e][side ^ 1]] += by_edge[e];
      }
      at = next;
      for (size_t node = 0; node < nodes; ++node) most = std::max(most, reached[node] += at[node]);
    }
  }
  return static_cast<int>(std::min(most, 1e9));
}

}  // namespace subfloor
