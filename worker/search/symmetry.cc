#include "worker/search/symmetry.h"

#include <algorithm>
#include <numeric>

#include "common/code/chain.h"
#include "common/code/circulants.h"
#include "common/code/hidden_circulants.h"

namespace subfloor {
namespace {

// Traces can take very long on a large graph. Above this rough limit only the code's known
// structure is used, which slows a search but leaves it exact.
constexpr int kMaxNodesForTraces = 8000;

}  // namespace

Symmetry FindSymmetry(const Code& code, SymmetryDepth depth) {
  Symmetry symmetry{.block_variables = code.n()};
  if (depth == SymmetryDepth::kNone) return symmetry;
  if (const std::optional<Chain> chain = FindChain(code)) {
    symmetry.block_variables = chain->block_variables;
    symmetry.block_checks = chain->block_checks;
  }
  symmetry.circulant = FindCirculant(code, std::gcd(symmetry.block_variables, code.checks()));
  if (symmetry.circulant > 1)
    symmetry.generators.push_back(CirculantShift(code, symmetry.circulant));
  if (depth == SymmetryDepth::kAll && code.n() + code.checks() <= kMaxNodesForTraces) {
    for (NodePermutation& found : FindAutomorphisms(code, symmetry.block_variables)) {
      if (std::ranges::count(EdgeImages(code, found), -1) == 0) {
        symmetry.generators.push_back(std::move(found));
      }
    }
  }
  return symmetry;
}

void AddHiddenCirculants(const Code& code, Symmetry& symmetry) {
  if (!symmetry.generators.empty() || symmetry.block_variables < code.n()) return;
  if (std::optional<HiddenCirculants> hidden = FindHiddenCirculants(code)) {
    symmetry.generators.push_back(std::move(hidden->shift));
    symmetry.closing = hidden->closing;
  }
}

NodePermutation CirculantShift(const Code& code, int z) {
  NodePermutation nodes(code.n() + code.checks());
  for (int node = 0; node < std::ssize(nodes); ++node) nodes[node] = NextInCirculant(node, z);
  return nodes;
}

NodePermutation ChainShift(const Code& code, const Symmetry& symmetry, int direction) {
  NodePermutation nodes;
  const auto add = [&](int count, int step, int first) {
    for (int i = step; i < count + step; ++i) nodes.push_back(i >= 0 && i < count ? first + i : -1);
  };
  add(code.n(), direction * symmetry.block_variables, 0);
  add(code.checks(), direction * symmetry.block_checks, code.n());
  return nodes;
}

std::vector<int> EdgeImages(const Code& code, const NodePermutation& nodes) {
  std::vector<int> edges(code.edges(), -1);
  for (int edge = 0; edge < code.edges(); ++edge) {
    const int variable = nodes[code.variable(edge)];
    const int check = nodes[code.n() + code.check(edge)];
    if (variable >= 0 && check >= 0) edges[edge] = code.FindEdge(check - code.n(), variable);
  }
  return edges;
}

}  // namespace subfloor
