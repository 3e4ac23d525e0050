#include "worker/design/coupling/cycle_search.h"

#include <algorithm>
#include <cmath>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

// Backtracking over ties can take exponential time. This rough limit ends it with the best so far.
constexpr int kGuidedSteps = 10'000;

class GuidedSearcher {
 public:
  GuidedSearcher(const CycleProblem& problem, const Entries& table, uint64_t seed)
      : costs_(problem, table),
        random_(seed),
        order_(problem.free),
        best_(table),
        least_(costs_.total()) {
    random_.Shuffle(order_);
  }

  Entries Run() {
    Forward(0);
    return best_;
  }

 private:
  void Forward(size_t fixed) {
    if (costs_.total() < least_) {
      least_ = costs_.total();
      best_ = costs_.table();
    }
    if (fixed == order_.size()) return;
    const int entry = order_[fixed];
    const std::span<const int64_t> costs = costs_.of_entry(entry);
    const int64_t lowest = std::ranges::min(costs);
    std::vector<int> tied;
    for (int value = 0; value < std::ssize(costs); ++value) {
      if (costs[value] == lowest) tied.push_back(value);
    }
    random_.Shuffle(tied);
    for (const int value : tied) {
      if (least_ == 0 || ++steps_ > kGuidedSteps) return;
      costs_.Set(entry, value);
      Forward(fixed + 1);
    }
    costs_.Set(entry, 0);
  }

  CycleCosts costs_;
  SeededRandom random_;
  std::vector<int> order_;
  Entries best_;
  int64_t least_;
  int steps_ = 0;
};

class EntryBrancher {
 public:
  EntryBrancher(const CycleProblem& problem, const Entries& table, ProofPart& part)
      : problem_(problem),
        part_(part),
        table_(table),
        known_(problem.Cost(table)),
        least_(known_),
        settled_(problem.free.size() + 1),
        split_(std::min(
            problem.free.size(),
            static_cast<size_t>(std::log(16.0 * part.parts) / std::log(problem.values)) + 1)) {
    std::vector<size_t> turn(table.size());
    for (size_t i = 0; i < problem.free.size(); ++i) turn[problem.free[i]] = i + 1;
    for (const BlockCycle& cycle : problem.cycles) {
      size_t last = 0;
      for (int k = 0; k < cycle.length; ++k) last = std::max(last, turn[cycle.entries[k]]);
      settled_[last].push_back(cycle);
    }
  }

  std::optional<Entries> Run() {
    Branch(0, 0);
    return best_;
  }

 private:
  void Branch(size_t depth, int64_t cost) {
    cost += ClosedWeight(settled_[depth], table_, problem_.modular ? problem_.values : 0);
    if (!part_.Spend(std::ssize(settled_[depth]) + 1) ||
        cost >= (depth <= split_ ? known_ : least_))
      return;
    if (depth == split_ && !part_.IsMine()) return;
    if (depth == problem_.free.size()) {
      if (cost < least_) best_ = table_;
      least_ = std::min(least_, cost);
      return;
    }
    for (int value = 0; value < problem_.values; ++value) {
      table_[problem_.free[depth]] = value;
      Branch(depth + 1, cost);
    }
  }

  const CycleProblem& problem_;
  ProofPart& part_;
  Entries table_;
  int64_t known_;
  int64_t least_;
  std::vector<BlockCycles> settled_;  // By the number of free entries that decide them.
  size_t split_;
  std::optional<Entries> best_;
};

}  // namespace

Entries TabuSearch(const CycleProblem& problem, Entries table, uint64_t seed, int64_t work,
                   const std::stop_token& stop) {
  SeededRandom random(seed);
  CycleCosts costs(problem, table);
  int64_t least = costs.total();
  const int entries = static_cast<int>(problem.free.size());
  std::vector<int64_t> free_from(table.size());
  for (int64_t step = 0; work > 0 && least > 0 && entries > 0 && !stop.stop_requested(); ++step) {
    int64_t best_change = INT64_MAX;
    std::pair<int, int> move = {-1, 0};
    int ties = 0;
    for (const int entry : problem.free) {
      const std::span<const int64_t> by_value = costs.of_entry(entry);
      const int now = costs.table()[entry];
      // An entry that has just changed may change again only for a new best.
      const int64_t ceiling = free_from[entry] > step ? least - costs.total() : INT64_MAX;
      for (int value = 0; value < problem.values; ++value) {
        const int64_t change = by_value[value] - by_value[now];
        if (change > best_change || change >= ceiling || value == now) continue;
        ties = change < best_change ? 1 : ties + 1;
        best_change = change;
        if (ties == 1 || random.Below(ties) == 0) move = {entry, value};
      }
    }
    work -= entries * problem.values / 8 + 1;
    if (move.first < 0) continue;
    work -= costs.Set(move.first, move.second);
    free_from[move.first] = step + 2 + random.Below(entries / 4 + 3);
    if (costs.total() >= least) continue;
    least = costs.total();
    table = costs.table();
  }
  return table;
}

Entries GuidedSearch(const CycleProblem& problem, Entries table, uint64_t seed) {
  for (const int entry : problem.free) table[entry] = 0;
  return GuidedSearcher(problem, table, seed).Run();
}

std::optional<Entries> BranchOnEntries(const CycleProblem& problem, const Entries& table,
                                       ProofPart& part) {
  return EntryBrancher(problem, table, part).Run();
}

}  // namespace subfloor
