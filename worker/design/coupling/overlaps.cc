#include "worker/design/coupling/overlaps.h"

#include <algorithm>
#include <vector>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

// The count depends only on each column's pattern of components, here a number in base memory + 1.
class Partition {
 public:
  Partition(int gamma, int kappa, int memory, int length, SeededRandom& random)
      : gamma_(gamma),
        base_(memory + 1),
        length_(length),
        hexagons_(ProtographCycles(gamma, 3)),
        table_(gamma * kappa),
        patterns_(kappa) {
    std::erase_if(hexagons_, [](const BlockCycle& cycle) { return cycle.length != 6; });
    for (int row = 0; row <= gamma; ++row)
      place_values_.push_back(row == 0 ? 1 : place_values_.back() * base_);
    known_.assign(static_cast<size_t>(kinds()) * kinds() * kinds(), -1);
    for (int entry = 0; entry < std::ssize(table_); ++entry) table_[entry] = entry % base_;
    random.Shuffle(table_);
    for (int entry = 0; entry < std::ssize(table_); ++entry)
      patterns_[entry % kappa] += table_[entry] * place_values_[entry / kappa];
  }

  const Entries& table() const { return table_; }

  // Returns the change in the count.
  int64_t Swap(int first, int second) {
    const int moved = table_[first];
    const int64_t change = Set(first, table_[second]);
    return change + Set(second, moved);
  }

  void Undo(int first, int second) {
    const int moved = table_[first];
    Write(first, table_[second]);
    Write(second, moved);
  }

 private:
  int kinds() const { return place_values_.back(); }
  int kappa() const { return static_cast<int>(patterns_.size()); }

  void Write(int entry, int component) {
    patterns_[entry % kappa()] += (component - table_[entry]) * place_values_[entry / kappa()];
    table_[entry] = component;
  }

  int64_t Set(int entry, int component) {
    const int column = entry % kappa();
    const int before = patterns_[column];
    Write(entry, component);
    int64_t change = 0;
    for (int x = 0; x < kappa(); ++x) {
      for (int y = 0; y < x && x != column; ++y) {
        if (y != column)
          change += Cycles(patterns_[column], patterns_[x], patterns_[y]) -
                    Cycles(before, patterns_[x], patterns_[y]);
      }
    }
    return change;
  }

  // In the chain, on three columns with these patterns.
  int Cycles(int x, int y, int z) {
    int& known = known_[(static_cast<size_t>(x) * kinds() + y) * kinds() + z];
    if (known >= 0) return known;
    Entries components;
    for (int row = 0; row < gamma_; ++row) {
      for (const int pattern : {x, y, z})
        components.push_back(pattern / place_values_[row] % base_);
    }
    known = 0;
    for (const BlockCycle& cycle : hexagons_) {
      if (cycle.Sum(components) == 0) known += std::max(0, length_ - cycle.Span(components));
    }
    return known;
  }

  int gamma_;
  int base_;
  int length_;
  BlockCycles hexagons_;
  std::vector<int> place_values_;
  std::vector<int> known_;
  Entries table_;
  std::vector<int> patterns_;
};

}  // namespace

// Late acceptance: a swap stands if it is no worse than the present count, or than that of some
// steps ago. Swaps keep the balance.
Entries PartitionProtograph(int gamma, int kappa, int memory, int length, uint64_t seed,
                            int64_t work, const std::stop_token& stop) {
  SeededRandom random(seed);
  Partition partition(gamma, kappa, memory, length, random);
  const int64_t steps = work / (kappa * kappa) + 1;
  std::vector<int64_t> earlier(steps / 400 + 1);
  Entries best = partition.table();
  int64_t count = 0;
  int64_t least = 0;
  for (int64_t step = 0; step < steps && !stop.stop_requested(); ++step) {
    const int first = random.Below(gamma * kappa);
    const int second = random.Below(gamma * kappa);
    if (partition.table()[first] == partition.table()[second]) continue;
    int64_t& then = earlier[step % std::ssize(earlier)];
    const int64_t changed = count + partition.Swap(first, second);
    if (changed <= std::max(count, then)) {
      count = changed;
    } else {
      partition.Undo(first, second);
    }
    then = count;
    if (count >= least) continue;
    least = count;
    best = partition.table();
  }
  return best;
}

}  // namespace subfloor
