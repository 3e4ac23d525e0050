#include "worker/design/array_codes/column_search.h"

#include <algorithm>
#include <tuple>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

class ColumnSearch {
 public:
  ColumnSearch(const Conflicts& conflicts, SeededRandom& random)
      : conflicts_(conflicts),
        random_(random),
        states_(conflicts.size()),
        cost_(conflicts.columns()),
        kept_(cost_.size()),
        free_from_(cost_.size()) {
    for (int conflict = 0; conflict < conflicts.size(); ++conflict) {
      State& state = states_[conflict];
      for (const int column : conflicts.members(conflict)) {
        ++state.missing;
        state.missing_sum ^= column;
      }
      if (state.missing == 1) ++cost_[state.missing_sum];
    }
  }

  std::vector<int> Run(std::vector<int> best, int64_t work, size_t enough,
                       const std::stop_token& stop) {
    for (const int column : best) Add(column);
    for (; work_ < work && !stop.stop_requested(); ++step_) {
      if (broken_.empty()) {
        best.clear();
        for (int column = 0; column < conflicts_.columns(); ++column) {
          if (kept_[column]) best.push_back(column);
        }
        if (best.size() >= std::min(enough, cost_.size())) break;
      } else {
        Remove(Costliest(broken_[random_.Below(static_cast<int>(broken_.size()))]));
      }
      Add(Cheapest());
      for (const int conflict : broken_) {
        ++states_[conflict].weight;
        for (const int column : conflicts_.members(conflict)) ++cost_[column];
      }
    }
    return best;
  }

 private:
  struct State {
    uint16_t missing = 0;      // Members that are not kept.
    uint16_t missing_sum = 0;  // Their exclusive or, which names the last one.
    int32_t weight = 1;
  };

  // A column that has just moved is left alone if there is any other, and ties go to the oldest.
  auto Rank(int column, int64_t cost) const {
    return std::tuple(free_from_[column] > step_, cost, free_from_[column]);
  }

  int Costliest(int conflict) const {
    return std::ranges::min(conflicts_.members(conflict), {},
                            [&](int column) { return Rank(column, -cost_[column]); });
  }

  int Cheapest() {
    int best = -1;
    const int first = random_.Below(conflicts_.columns());
    for (int i = first; i < first + conflicts_.columns(); ++i) {
      const int column = i < conflicts_.columns() ? i : i - conflicts_.columns();
      if (!kept_[column] && (best < 0 || Rank(column, cost_[column]) < Rank(best, cost_[best])))
        best = column;
    }
    work_ += conflicts_.columns();
    return best;
  }

  void Add(int column) {
    kept_[column] = true;
    free_from_[column] = step_ + 2;
    for (const int conflict : conflicts_.of_column(column)) {
      State& state = states_[conflict];
      state.missing_sum ^= column;
      if (--state.missing > 1) continue;
      if (state.missing == 1) {
        cost_[state.missing_sum] += state.weight;
        continue;
      }
      broken_.push_back(conflict);
      for (const int other : conflicts_.members(conflict))
        cost_[other] += other == column ? 0 : state.weight;
    }
    work_ += std::ssize(conflicts_.of_column(column));
  }

  void Remove(int column) {
    kept_[column] = false;
    free_from_[column] = step_ + 2 + random_.Below(4);
    for (const int conflict : conflicts_.of_column(column)) {
      State& state = states_[conflict];
      if (state.missing == 1) {
        cost_[state.missing_sum] -= state.weight;
      } else if (state.missing == 0) {
        std::erase(broken_, conflict);
        for (const int other : conflicts_.members(conflict))
          cost_[other] -= other == column ? 0 : state.weight;
      }
      ++state.missing;
      state.missing_sum ^= column;
    }
    work_ += std::ssize(conflicts_.of_column(column));
  }

  const Conflicts& conflicts_;
  SeededRandom& random_;
  std::vector<State> states_;
  // The weight of the conflicts in which all of a column's fellow members are kept.
  std::vector<int64_t> cost_;
  std::vector<bool> kept_;
  std::vector<int64_t> free_from_;
  std::vector<int> broken_;
  int64_t step_ = 0;
  int64_t work_ = 0;
};

// Numbers the orbits of the columns under the multipliers m with m^order = 1.
std::vector<int> OrbitsOf(int p, int order) {
  std::vector<int> orbit(p, -1);
  std::vector<int> multipliers;
  for (int m = 1; m < p; ++m) {
    int power = 1;
    for (int i = 0; i < order; ++i) power = power * m % p;
    if (power == 1) multipliers.push_back(m);
  }
  for (int column = 0, count = 0; column < p; ++column) {
    if (orbit[column] >= 0) continue;
    for (const int m : multipliers) orbit[column * m % p] = count;
    ++count;
  }
  return orbit;
}

std::vector<int> SearchOrbits(const Conflicts& conflicts, const std::vector<int>& orbit,
                              SeededRandom& random, int64_t work, const std::stop_token& stop) {
  // Column 0 is an orbit of its own, too small to count as one, so it is left for later.
  std::vector<std::vector<int>> merged = {{0}};
  for (int conflict = 0; conflict < conflicts.size(); ++conflict) {
    std::vector<int> members = conflicts.members(conflict);
    if (members[0] == 0) continue;
    for (int& member : members) member = orbit[member];
    merged.push_back(std::move(members));
  }
  const Conflicts between(std::ranges::max(orbit) + 1, std::move(merged));
  const std::vector<int> chosen = ColumnSearch(between, random).Run({}, work, SIZE_MAX, stop);
  std::vector<int> columns;
  for (int column = 0; column < conflicts.columns(); ++column) {
    if (std::ranges::binary_search(chosen, orbit[column])) columns.push_back(column);
  }
  return columns;
}

}  // namespace

std::vector<int> SearchColumns(const Conflicts& conflicts, uint64_t seed, int64_t work, int enough,
                               const std::stop_token& stop) {
  // A rough choice. A larger order makes the search smaller, but leaves it few selections.
  constexpr int kLargestOrder = 8;
  const int p = conflicts.columns();
  std::vector<int> orders;
  for (int order = 1; order <= kLargestOrder && order < p; ++order) {
    if ((p - 1) % order == 0) orders.push_back(order);
  }
  SeededRandom random(seed);
  const int order = orders[seed % orders.size()];
  std::vector<int> start;
  if (order > 1) start = SearchOrbits(conflicts, OrbitsOf(p, order), random, work / order, stop);
  return ColumnSearch(conflicts, random)
      .Run(start, order > 1 ? work - work / order : work, enough, stop);
}

}  // namespace subfloor
