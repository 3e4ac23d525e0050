#pragma once

#include <array>
#include <compare>
#include <span>
#include <vector>

#include "common/code/code.h"
#include "common/estimate/sampling.h"

namespace subfloor {

// A subgraph on its way: variables are added one at a time along a path, until one closes a cycle.
// The next path then starts from any check that the subgraph touches once. Each new variable takes
// the wrong value that satisfies the check by which it is reached.
struct Growth {
  // In the order of growth. A *node* is a variable with a wrong value. The rest are 0.
  std::array<int, kLargestPlanted> nodes{};
  int a = 0;
  int b = 0;
  int open = 0;  // The variables of a path that has not closed yet.

  std::span<const int> members() const { return std::span(nodes).first(a); }

  friend auto operator<=>(const Growth&, const Growth&) = default;
};

// How much a node counts among the growths. `value_weights` is that of a Plantable.
inline double WeightOfNode(std::span<const double> value_weights, int node) {
  return value_weights.empty() ? 1 : value_weights[node % value_weights.size()];
}

// The rules by which the subgraphs of a code grow, among some of its nodes. Planting
// draws growths among all that are sent, and weighs a frame by counting the growths among its weak
// ones, so both go through this class. `code` outlives it. Not thread-safe.
class GrowthRules {
 public:
  // One more node, and what it makes of a growth.
  struct Step {
    int node;
    int b;
    int open;
  };

  explicit GrowthRules(const Code& code);

  // No growth has more unsatisfied checks.
  int most_b() const { return max_b_ + kOpenSlack; }

  int nodes() const { return code_.n() * values_; }
  WrongSymbol SymbolOf(int node) const {
    if (values_ == 1) return {node, 1};
    return {node / values_, static_cast<Symbol>(1 + node % values_)};
  }

  // Lets growths use these nodes, which are in order, and no others.
  void Allow(std::span<const int> nodes);

  Growth Root(int node) const {
    return {{node}, 1, code_.variable_degree(SymbolOf(node).variable), 0};
  }

  // Replaces `steps` by every way to go on. A variable that joins by two checks may be two ways.
  void StepsFrom(const Growth& growth, std::vector<Step>& steps);

  static Growth After(Growth growth, const Step& step) {
    growth.nodes[growth.a++] = step.node;
    growth.b = step.b;
    growth.open = step.open;
    return growth;
  }

 private:
  // Closing a path can satisfy this many more checks than it adds.
  static constexpr int kOpenSlack = 2;

  struct Touch {
    uint8_t count = 0;
    Symbol syndrome = 0;
  };
  struct Neighbour {
    int variable;
    int edge;
  };

  void AddStepsThrough(int check, int from, const Growth& growth, std::vector<Step>& steps) const;

  const Code& code_;
  int values_;
  int max_b_;
  std::vector<std::vector<Neighbour>> allowed_;  // By check: the variables with an allowed node.
  std::vector<bool> is_allowed_;                 // By node.
  std::vector<Touch> touches_;                   // By check. All zero between calls.
};

}  // namespace subfloor
