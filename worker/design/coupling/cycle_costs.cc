#include "worker/design/coupling/cycle_costs.h"

#include <algorithm>

namespace subfloor {
namespace {

// For x from -modulus up to twice the modulus.
int Wrapped(int x, int modulus) { return x + (x < 0 ? modulus : 0) - (x >= modulus ? modulus : 0); }

}  // namespace

CycleCosts::CycleCosts(const CycleProblem& problem, Entries table)
    : problem_(problem),
      table_(std::move(table)),
      stride_(problem.values + 1),
      visits_(table_.size()),
      costs_(table_.size() * stride_),
      total_(problem.Cost(table_)) {
  for (int i = 0; i < std::ssize(problem.cycles); ++i) {
    const BlockCycle& cycle = problem.cycles[i];
    for (int k = 0; k < cycle.length; ++k)
      visits_[cycle.entries[k]].push_back({i, k % 2 == 0 ? 1 : -1});
    const int sum = cycle.Sum(table_);
    sums_.push_back(problem.modular ? Wrapped(sum % problem.values, problem.values) : sum);
    Charge(i, cycle.weight, -1);
  }
}

void CycleCosts::Charge(int cycle, int64_t weight, int but) {
  const BlockCycle& members = problem_.cycles[cycle];
  const auto values = static_cast<unsigned>(problem_.values);
  int sum = sums_[cycle];
  for (int k = 0; k < members.length; ++k, sum = -sum) {
    const int entry = members.entries[k];
    const int closing = table_[entry] - sum;
    const unsigned value =
        problem_.modular ? Wrapped(closing, problem_.values) : std::min<unsigned>(closing, values);
    costs_[entry * stride_ + value] += entry == but ? 0 : weight;
  }
}

int64_t CycleCosts::Set(int entry, int value) {
  total_ += of_entry(entry)[value] - of_entry(entry)[table_[entry]];
  const int change = value - table_[entry];
  for (const auto [cycle, sign] : visits_[entry]) {
    const int64_t weight = problem_.cycles[cycle].weight;
    Charge(cycle, -weight, entry);
    sums_[cycle] += sign * change;
    if (problem_.modular) sums_[cycle] = Wrapped(sums_[cycle], problem_.values);
    Charge(cycle, weight, entry);
  }
  table_[entry] = value;
  return std::ssize(visits_[entry]);
}

}  // namespace subfloor
