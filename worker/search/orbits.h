#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "worker/search/symmetry.h"

namespace subfloor {

// One copy of a set in the graph: its variables, and the edges of its rows in its Shape's order.
struct Placement {
  std::span<const int> variables;
  std::span<const int> edges;
};

using PlacementVisitor = std::function<void(const Placement&)>;

// Uses a graph's symmetry to search less. The variables of the first position fall into orbits,
// each with one root. A *representative* is a set that holds the root of some orbit and no
// variable of an earlier orbit. Every set of the graph is a copy of exactly one of them.
//
// A symmetry with a closing edge holds for the sets without that edge's variable, the *odd* one.
// There a representative stands for all its turns that avoid the odd variable, and a set that holds
// the odd variable stands for itself alone.
class Orbits {
 public:
  Orbits(const Code& code, const Symmetry& symmetry);

  std::span<const int> roots() const { return roots_; }
  // The index in roots() of a variable's orbit; past the end for later positions.
  int orbit(int variable) const { return orbit_[variable]; }

  // Whether every set is its own only image.
  bool trivial() const { return generators_.empty() && chain_.empty(); }
  const std::optional<Entry>& closing() const { return closing_; }

  // With a closing edge: takes a set of the closed graph that holds a root and no variable of an
  // earlier orbit. Of the turns of one set that do so, just one gives true, and is turned into
  // their representative.
  bool TurnIntoRepresentative(std::vector<int>& set) const;

  // Visits the copies that a representative stands for. Its edges may be left out.
  void VisitCopies(const Placement& representative, const PlacementVisitor& visit) const;

  // About how many those are.
  double CountCopies(std::span<const int> representative) const;

  // Visits a set and its other images, each once, up to `most` in all.
  void VisitImages(const Placement& set, size_t most, const PlacementVisitor& visit) const;

 private:
  struct Map {
    std::vector<int> variables;
    std::vector<int> edges;
  };
  // A variable of an orbit is reached from an earlier one by a generator.
  struct Step {
    int variable;
    int from;
    int generator;
  };

  bool HoldsOdd(std::span<const int> variables) const;
  void VisitTurns(const Placement& set, size_t most, const PlacementVisitor& visit) const;
  int FirstOrbit(std::span<const int> variables) const;
  // `flat` is the variables, then the edges. Returns false if the image leaves the chain.
  static bool Move(const Map& map, size_t size, std::span<const int> flat, std::span<int> image);

  int n_;
  int block_;
  std::optional<Entry> closing_;
  std::vector<Map> generators_;
  std::vector<Map> chain_;  // Forwards and backwards, if the code is coupled.
  std::vector<int> roots_;
  std::vector<int> orbit_;
  std::vector<int> place_;                // A variable's index in its orbit's tree.
  std::vector<std::vector<Step>> trees_;  // By orbit, from the root.
};

}  // namespace subfloor
