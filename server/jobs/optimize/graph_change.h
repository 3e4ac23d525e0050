#pragma once

#include <vector>

#include "common/code/code.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Of a normalised spec.
inline bool ChangesGraph(const v1::OptimizeSpec& spec) {
  return spec.change() != v1::OptimizeSpec::LABELS;
}
inline bool ChangesLabels(const v1::OptimizeSpec& spec) {
  return spec.change() == v1::OptimizeSpec::ALL || !ChangesGraph(spec);
}

// What a spec lets change in a graph.
struct GraphChange {
  int circulant = 1;      // 1 if edges are swapped.
  std::vector<int> kept;  // Block columns, ascending.
};

// Throws InputError if the code does not allow it.
GraphChange GraphChangeOf(const Code& code, const v1::OptimizeSpec& spec);

}  // namespace subfloor
