#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "worker/design/coupling/block_cycles.h"

namespace subfloor {

// Choose values for the free entries of a table, so that the cycles that close weigh the least. The
// values are a spreading matrix's components, the powers of circulants, or the shifts of a lift.
struct CycleProblem {
  BlockCycles cycles;
  int values = 2;        // An entry takes 0 to values - 1.
  bool modular = false;  // Cycles close modulo `values`.
  std::vector<int> free;

  int64_t Cost(const Entries& table) const {
    return ClosedWeight(cycles, table, modular ? values : 0);
  }
};

// A table of values, and what every single change to it would cost. The problem outlives it.
class CycleCosts {
 public:
  CycleCosts(const CycleProblem& problem, Entries table);

  const Entries& table() const { return table_; }
  int64_t total() const { return total_; }
  // By value: the weight of the cycles through an entry that would close if it took that value.
  std::span<const int64_t> of_entry(int entry) const {
    return {&costs_[entry * stride_], static_cast<size_t>(problem_.values)};
  }

  // Returns the number of cycles that it went through.
  int64_t Set(int entry, int value);

 private:
  struct Visit {
    int cycle;
    int sign;
  };

  // Adds `weight` to the value with which each entry of a cycle but one would close it.
  void Charge(int cycle, int64_t weight, int but);

  const CycleProblem& problem_;
  Entries table_;
  int stride_;  // One more than the values, for those that cannot be taken.
  std::vector<std::vector<Visit>> visits_;  // By entry.
  std::vector<int> sums_;                   // By cycle; reduced if the problem is modular.
  std::vector<int64_t> costs_;
  int64_t total_;
};

}  // namespace subfloor
