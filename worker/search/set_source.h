#pragma once

#include <functional>
#include <vector>

#include "worker/search/shape.h"

namespace subfloor {

// Sets that the searches found, before their symmetry and the labels are applied.
struct SetSource {
  // Representatives of one size, in canonical order, one after another.
  struct Level {
    int size = 0;
    int max_b = 0;
    std::vector<int> variables;
  };

  std::vector<Level> levels;
  // Traps of the decoder. Each stands for all its images.
  std::vector<WrongWord> traps;
};

// A set of a source, and a way to visit its copies.
struct SourceSet {
  const ShapedSet& set;
  const WrongWord* trap;  // Null for a representative.
  std::function<void(const PlacementVisitor&)> visit_copies;
};

// The same for any order of the variables, and all but certainly another for other ones.
uint64_t Fingerprint(std::span<const int> variables);

// In what order the sets of a source are visited.
enum class SourceOrder { kLikeliestFirst, kTrapsFirstAsGiven };

// Visits the sets of a source, the likelier causes of failure first: those with fewer variables
// and fewer unsatisfied checks. Only every `parts`-th is visited, from `part` on. It ends early
// when `visit` returns false, and returns whether it reached the end.
bool VisitSource(const Code& code, const Orbits& orbits, ShapeBook& shapes, const SetSource& source,
                 int part, int parts, const std::function<bool(const SourceSet&)>& visit,
                 SourceOrder order = SourceOrder::kLikeliestFirst);

}  // namespace subfloor
