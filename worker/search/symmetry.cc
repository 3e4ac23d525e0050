#include "worker/search/symmetry.h"

#include <algorithm>
#include <numeric>

#include "common/code/chain.h"

namespace subfloor {
namespace {

constexpr int kMaxNodesForTraces = 8000;

int NextInCirculant(int index, int z) { return index % z == z - 1 ? index + 1 - z : index + 1; }

bool HasCirculants(const Code& code, int z) {
  for (int edge = 0; edge < code.edges(); ++edge) {
    if (code.FindEdge(NextInCirculant(code.check(edge), z),
                      NextInCirculant(code.variable(edge), z)) < 0) {
      return false;
    }
  }
  return true;
}

}  // namespace

Symmetry FindSymmetry(const Code& code, SymmetryDepth depth) {
  Symmetry symmetry{.block_variables = code.n()};
  if (depth == SymmetryDepth::kNone) return symmetry;
  if (const std::optional<Chain> chain = FindChain(code)) {
    symmetry.block_variables = chain->block_variables;
    symmetry.block_checks = chain->block_checks;
  }
  const int common = std::gcd(symmetry.block_variables, code.checks());
  for (int z = common; z > 1 && symmetry.circulant == 1; --z) {
    if (common % z != 0 || !HasCirculants(code, z)) continue;
    symmetry.circulant = z;
    symmetry.generators.push_back(CirculantShift(code, z));
  }
  if (depth == SymmetryDepth::kAll && code.n() + code.checks() <= kMaxNodesForTraces) {
    for (NodePermutation& found : FindAutomorphisms(code, symmetry.block_variables)) {
      if (std::ranges::count(EdgeImages(code, found), -1) == 0) {
        symmetry.generators.push_back(std::move(found));
      }
    }
  }
  return symmetry;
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
