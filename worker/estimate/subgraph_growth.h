#pragma once

#include <array>
#include <compare>
#include <span>
#include <vector>

#include "common/code/code.h"
#include "common/estimate/sampling.h"

namespace subfloor {

// A subgraph on its way: variables are added one at a time along a path, until one closes a cycle.
// The next path then starts from any check that the subgraph touches once.
struct Growth {
  std::array<int, kLargestPlanted> variables{};  // In the order of growth. The rest are 0.
  int a = 0;
  int b = 0;
  int open = 0;  // The variables of a path that has not closed yet.

  std::span<const int> members() const { return std::span(variables).first(a); }

  friend auto operator<=>(const Growth&, const Growth&) = default;
};

// The rules by which the subgraphs of a binary code grow, among some of its variables. Planting
// draws growths among all that are sent, and weighs a frame by counting the growths among its weak
// bits, so both go through this class. `code` outlives it. Not thread-safe.
class GrowthRules {
 public:
  // One more variable, and what it makes of a growth.
  struct Step {
    int variable;
    int b;
    int open;
  };

  explicit GrowthRules(const Code& code);

  // No growth has more unsatisfied checks.
  int most_b() const { return max_b_ + kOpenSlack; }

  // Lets growths use these variables, and no others.
  void Allow(std::span<const int> variables);

  Growth Root(int variable) const { return {{variable}, 1, code_.variable_degree(variable), 0}; }

  // Replaces `steps` by every way to go on. A variable that joins by two checks may be two ways.
  void StepsFrom(const Growth& growth, std::vector<Step>& steps);

  static Growth After(Growth growth, const Step& step) {
    growth.variables[growth.a++] = step.variable;
    growth.b = step.b;
    growth.open = step.open;
    return growth;
  }

 private:
  // Closing a path can satisfy this many more checks than it adds.
  static constexpr int kOpenSlack = 2;

  const Code& code_;
  int max_b_;
  std::vector<std::vector<int>> allowed_;  // By check.
  std::vector<uint8_t> touches_;           // By check. All zero between calls.
};

}  // namespace subfloor
