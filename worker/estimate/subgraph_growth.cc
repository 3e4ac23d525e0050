#include "worker/estimate/subgraph_growth.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace subfloor {
namespace {

// The most variables that one path adds. From a root that makes a cycle of length 10.
constexpr int kLongestPath = 4;

// A little more than a cycle of five average variables has. Sparser subgraphs are so many that an
// ordinary frame holds some, and planting one would change nothing.
int MostUnsatisfied(const Code& code) {
  const double degree = static_cast<double>(code.edges()) / code.n();
  return std::clamp(static_cast<int>(std::lround(5 * (degree - 2))) + 1, 4, 24);
}

}  // namespace

GrowthRules::GrowthRules(const Code& code)
    : code_(code),
      values_(code.q() - 1),
      max_b_(MostUnsatisfied(code)),
      allowed_(code.checks()),
      touches_(code.checks()) {}

void GrowthRules::Allow(std::span<const int> nodes) {
  for (std::vector<Neighbour>& of_check : allowed_) of_check.clear();
  is_allowed_.assign(this->nodes(), false);
  for (int last = -1; const int node : nodes) {
    is_allowed_[node] = true;
    const int v = SymbolOf(node).variable;
    if (std::exchange(last, v) == v) continue;
    for (const int edge : code_.variable_edges(v)) allowed_[code_.check(edge)].push_back({v, edge});
  }
}

// `from` is the only member on the check, so every other variable is new.
void GrowthRules::AddStepsThrough(int check, int from, const Growth& growth,
                                  std::vector<Step>& steps) const {
  const bool may_stay_open = growth.open + 1 < kLongestPath && growth.a + 1 < kLargestPlanted;
  const Field& field = code_.field();
  for (const auto [v, edge] : allowed_[check]) {
    if (v == from) continue;
    const Symbol value =
        values_ == 1 ? 1 : field.Divide(field.Negate(touches_[check].syndrome), code_.label(edge));
    const int node = v * values_ + value - 1;
    if (values_ > 1 && !is_allowed_[node]) continue;
    const std::span<const int> checks = code_.variable_checks(v);
    int joins = 0;
    int b = growth.b + static_cast<int>(checks.size());
    for (size_t i = 0; i < checks.size(); ++i) {
      const auto [count, syndrome] = touches_[checks[i]];
      if (count == 0) continue;
      ++joins;
      if (syndrome != 0)
        b -= code_.AddTerm(syndrome, code_.variable_edges(v)[i], value) == 0 ? 2 : 1;
    }
    if (joins > 1 ? b <= max_b_ : may_stay_open && b <= most_b())
      steps.push_back({node, b, joins > 1 ? 0 : growth.open + 1});
  }
}

void GrowthRules::StepsFrom(const Growth& growth, std::vector<Step>& steps) {
  steps.clear();
  if (growth.a == kLargestPlanted) return;
  const std::span<const int> members = growth.members();
  for (const int member : members) {
    const auto [v, value] = SymbolOf(member);
    for (const int edge : code_.variable_edges(v)) {
      Touch& touch = touches_[code_.check(edge)];
      ++touch.count;
      touch.syndrome = code_.AddTerm(touch.syndrome, edge, value);
    }
  }
  for (const int member : growth.open > 0 ? members.last(1) : members) {
    const int v = SymbolOf(member).variable;
    for (const int check : code_.variable_checks(v)) {
      if (touches_[check].count == 1) AddStepsThrough(check, v, growth, steps);
    }
  }
  for (const int member : members) {
    for (const int check : code_.variable_checks(SymbolOf(member).variable)) touches_[check] = {};
  }
}

}  // namespace subfloor
