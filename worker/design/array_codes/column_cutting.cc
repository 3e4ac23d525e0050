#include "worker/design/array_codes/column_cutting.h"

#include <algorithm>
#include <deque>

#include "common/seeded_random.h"
#include "worker/design/array_codes/rising_lists.h"

namespace subfloor {
namespace {

enum class Fate : char { kOpen, kKept, kCut };

// A state of the cutting: the conflicts that no cut column is in, and how many each column has.
class Cutting {
 public:
  Cutting(const Conflicts& conflicts, const std::vector<int>& order, const std::vector<Fate>& fates)
      : conflicts_(conflicts),
        order_(order),
        fates_(fates),
        hit_(conflicts.size()),
        load_(fates.size()),
        left_(conflicts.size()) {
    for (int column = 0; column < conflicts.columns(); ++column)
      load_[column] = static_cast<int>(conflicts.of_column(column).size());
    for (int column = 0; column < conflicts.columns(); ++column) {
      if (fates[column] == Fate::kCut) Cut(column);
    }
  }

  // The open column in the most conflicts, or -1 if no open column is in any.
  int Busiest() const {
    int busiest = -1;
    for (const int column : order_) {
      if (fates_[column] == Fate::kOpen && load_[column] > (busiest < 0 ? 0 : load_[busiest]))
        busiest = column;
    }
    return busiest;
  }

  // The columns that greedy cutting keeps from here. Empty if the kept ones hold a conflict.
  std::vector<int> Finish() {
    for (int column = Busiest(); column >= 0; column = Busiest()) Cut(column);
    std::vector<int> kept;
    for (int column = 0; left_ == 0 && column < conflicts_.columns(); ++column) {
      if (fates_[column] != Fate::kCut) kept.push_back(column);
    }
    return kept;
  }

 private:
  void Cut(int column) {
    fates_[column] = Fate::kCut;
    for (const int conflict : conflicts_.of_column(column)) {
      if (hit_[conflict]) continue;
      hit_[conflict] = true;
      --left_;
      for (const int member : conflicts_.members(conflict)) --load_[member];
    }
  }

  const Conflicts& conflicts_;
  const std::vector<int>& order_;
  std::vector<Fate> fates_;
  std::vector<bool> hit_;
  std::vector<int> load_;
  int left_;
};

std::vector<int> Shuffled(int count, uint64_t seed) {
  std::vector<int> order = FirstNumbers(count);
  SeededRandom(seed).Shuffle(order);
  return order;
}

}  // namespace

std::vector<int> CutGreedily(const Conflicts& conflicts, uint64_t seed) {
  const std::vector<int> order = Shuffled(conflicts.columns(), seed);
  return Cutting(conflicts, order, std::vector<Fate>(order.size())).Finish();
}

std::vector<int> CutByReputation(const Conflicts& conflicts, int layers, uint64_t seed,
                                 const std::stop_token& stop) {
  struct State {
    std::vector<Fate> fates;
    size_t parent_keeps;
  };
  const std::vector<int> order = Shuffled(conflicts.columns(), seed);
  std::vector<int> reputation(order.size());
  std::vector<int> best;
  std::deque<State> open = {{std::vector<Fate>(order.size()), order.size()}};
  for (; !open.empty() && !stop.stop_requested(); open.pop_front()) {
    const std::vector<Fate>& fates = open.front().fates;
    Cutting cutting(conflicts, order, fates);
    const int column = cutting.Busiest();
    const std::vector<int> kept = cutting.Finish();
    if (kept.size() > best.size()) best = kept;
    for (size_t i = 0; kept.size() > open.front().parent_keeps && i < fates.size(); ++i) {
      reputation[i] += fates[i] == Fate::kCut ? 1 : 0;
    }
    if (column < 0 || kept.empty()) continue;
    const bool branch = std::ssize(fates) - std::ranges::count(fates, Fate::kOpen) < layers;
    for (const Fate fate : {Fate::kCut, Fate::kKept}) {
      if (!branch && (fate == Fate::kCut) != (reputation[column] > 0)) continue;
      open.emplace_back(State{fates, kept.size()}).fates[column] = fate;
    }
  }
  return best;
}

}  // namespace subfloor
