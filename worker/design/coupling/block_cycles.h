#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace subfloor {

// An array of circulants is a gamma x kappa table. Its entry (i, j) has the number i * kappa + j.
using Entries = std::vector<int>;

// A cycle through the entries of such a table. With a value on each entry, it *closes* when its
// offset and the values, with alternating signs, add up to 0.
struct BlockCycle {
  std::array<int, 6> entries{};  // Each two in turn share a row. Those at even places are added.
  int length = 6;
  int offset = 0;
  int64_t weight = 1;

  int Sum(const Entries& values) const {
    int sum = offset;
    for (int i = 0; i < length; i += 2) sum += values[entries[i]] - values[entries[i + 1]];
    return sum;
  }

  // For a cycle that closes under these components: how many further positions it spans.
  int Span(const Entries& components) const;
};

using BlockCycles = std::vector<BlockCycle>;
using RowTriple = std::array<int, 3>;

// Each triple that lies within one of the groups, once.
std::vector<RowTriple> TriplesOf(const std::vector<std::vector<int>>& row_groups);

// The 6-cycles of a separable code in these triples of row groups. Each stands for p of them.
BlockCycles SeparableCycles(int p, const std::vector<int>& rows, const std::vector<int>& columns,
                            const std::vector<RowTriple>& triples);

// All 4-cycles and 6-cycles of the table itself, which is the protograph.
BlockCycles ProtographCycles(int gamma, int kappa);

// Those that live on when entry e moves down by components[e] positions.
BlockCycles Surviving(BlockCycles cycles, const Entries& components);

// The same, each weighted by how often a chain of `length` positions holds it.
BlockCycles InChain(BlockCycles cycles, const Entries& components, int length);

// The weight of the cycles that close, modulo `modulus` unless that is 0.
int64_t ClosedWeight(const BlockCycles& cycles, const Entries& values, int modulus);

}  // namespace subfloor
