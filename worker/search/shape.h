#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/sets/classify.h"
#include "common/sets/family.h"
#include "common/sets/subgraph.h"
#include "worker/search/orbits.h"

namespace subfloor {

// Values that make a set a real member of a family, up to a common factor.
struct Realisation {
  SetClass set_class;
  std::vector<uint8_t> logs;  // Of each member's value, to the base alpha.
};

// The work of searching for values, which grows quickly with the field.
struct ValueEffort {
  bool exact = false;  // Otherwise the search gives up on a set that takes very long.
  uint64_t steps = 0;  // So far.
};

// What all sets with the same rows have in common, and which values make them real.
//
// Scaling a row of a set's matrix changes nothing, and scaling a column only rescales that
// variable's value. So any labels can be brought to 1 on a spanning tree, and what is left, one
// label for each independent cycle, decides the realisations. That is the set's *state*.
// Not thread-safe.
class Shape {
 public:
  // The logarithms of those labels, packed into fields with a spare bit each.
  using State = uint64_t;

  // `rows` are the members of each check of degree 2 or more. Only realisations with at most
  // `max_b` unsatisfied checks count. `effort` outlives the shape.
  Shape(const Field& field, std::vector<int> degrees, std::vector<std::vector<int>> rows,
        SetFamily family, int max_b, ValueEffort& effort);

  int size() const { return static_cast<int>(degrees_.size()); }
  int edges() const { return static_cast<int>(edge_member_.size()); }
  int cycles() const { return static_cast<int>(cycle_edges_.size()); }
  // d1, d2 and d3, with b the checks that no labels can satisfy. The kind means nothing.
  const SetClass& sizes() const { return sizes_; }
  // The rows as words of letters, such as "ab ac bc", after the members' degrees if they differ.
  std::string Name() const;

  // The realisations of a copy, those with the fewest unsatisfied checks first; a shape with very
  // many gives only its first few dozen. `logs` has the logarithm of every label of the code.
  // Multiply their values by the Gauge. The result lasts until the next call.
  const std::vector<Realisation>& Realise(const Placement& copy, std::span<const uint8_t> logs);
  // For each member, the logarithm of its factor.
  void Gauge(std::span<const int> edges, std::span<const uint8_t> logs, uint8_t* factors) const;

  // The rest needs a shape whose cycles fit in a State.
  bool has_states() const { return cycles() * width_ <= 64; }
  State StateOf(std::span<const int> edges, std::span<const uint8_t> logs) const;
  // What multiplying the label of an edge by alpha adds to the state.
  State StepOf(int edge) const { return steps_[edge * order_ + 1 % order_]; }
  State Add(State a, State b) const {
    const State sum = a + b;
    const State wraps = (sum + excess_) >> (width_ - 1) & ones_;
    return sum - wraps * order_;
  }
  const std::vector<Realisation>& Realise(State state);

 private:
  // A member's value follows from another's across a row of the spanning tree.
  struct Link {
    int member;
    int edge;
    int parent_edge;  // -1 for the first member of a connected part.
  };

  void GrowTree();
  std::vector<int> CycleLogs(std::span<const int> edges, std::span<const uint8_t> logs) const;
  std::vector<Realisation> Solve(const std::vector<int>& cycle_logs) const;

  Field field_;
  int order_;  // q - 1
  int width_;
  State ones_ = 0;
  State excess_ = 0;  // In each field, what takes order_ to the spare bit.
  SetFamily family_;
  int max_b_;
  ValueEffort& effort_;
  std::vector<int> degrees_;
  std::vector<std::vector<int>> rows_;
  SetClass sizes_;
  std::vector<int> edge_member_;  // Edges are numbered row by row.
  std::vector<int> edge_row_;
  std::vector<Link> tree_;        // Parents come first.
  std::vector<int> row_anchor_;   // The edge by which the tree enters each row.
  std::vector<int> cycle_edges_;  // Those outside the tree.
  std::vector<State> steps_;      // By edge and the logarithm of its label.
  absl::flat_hash_map<State, std::vector<Realisation>> known_;
  std::vector<Realisation> latest_;
};

// A set with its shape.
struct ShapedSet {
  Shape* shape = nullptr;
  std::vector<int> variables;
  std::vector<int> edges;

  Placement placement() const { return {variables, edges}; }
};

// The shapes met so far in one code, which must outlive it. Not thread-safe.
class ShapeBook {
 public:
  ShapeBook(const Code& code, SetFamily family, bool exact = false)
      : code_(code), family_(family), effort_{exact} {}

  // Of searching for values, over all shapes.
  uint64_t steps() const { return effort_.steps; }

  // Isomorphic sets share a shape if their variables are in canonical order.
  ShapedSet Lookup(std::span<const int> variables, int max_b);

 private:
  const Code& code_;
  SetFamily family_;
  ValueEffort effort_;
  std::map<std::vector<int>, std::unique_ptr<Shape>> shapes_;
};

// The logarithm of each edge's label.
std::vector<uint8_t> LabelLogs(const Code& code);

// The word of a realisation of a copy.
WrongWord WordOf(const Field& field, const Shape& shape, const Placement& copy,
                 std::span<const uint8_t> logs, const Realisation& realisation);

}  // namespace subfloor
