#include "worker/design/coupling/block_cycles.h"

#include <algorithm>
#include <set>

#include "worker/design/array_codes/ccm.h"
#include "worker/design/array_codes/rising_lists.h"

namespace subfloor {
namespace {

BlockCycle Hexagon(const RowTriple& rows, int x, int y, int z, int kappa) {
  const auto [r, s, t] = rows;
  return {.entries = {r * kappa + x, r * kappa + y, s * kappa + y, s * kappa + z, t * kappa + z,
                      t * kappa + x}};
}

}  // namespace

int BlockCycle::Span(const Entries& components) const {
  int low = 0;
  int high = 0;
  for (int i = 0, position = 0; i < length; i += 2) {
    position += components[entries[i]] - components[entries[i + 1]];
    low = std::min(low, position);
    high = std::max(high, position);
  }
  return high - low;
}

std::vector<RowTriple> TriplesOf(const std::vector<std::vector<int>>& row_groups) {
  std::set<RowTriple> triples;
  for (const std::vector<int>& rows : row_groups) {
    for (const int r : rows) {
      for (const int s : rows) {
        for (const int t : rows) {
          if (r < s && s < t) triples.insert({r, s, t});
        }
      }
    }
  }
  return {triples.begin(), triples.end()};
}

// Two columns fix the third, as in the line counting of a triple of row groups.
BlockCycles SeparableCycles(int p, const std::vector<int>& rows, const std::vector<int>& columns,
                            const std::vector<RowTriple>& triples) {
  const int kappa = static_cast<int>(columns.size());
  std::vector<int> place(p, -1);
  for (int j = 0; j < kappa; ++j) place[columns[j]] = j;
  BlockCycles cycles;
  for (const RowTriple& triple : triples) {
    const auto difference = [&](int i, int k) {
      return int64_t{rows[triple[i]] - rows[triple[k]] + p} % p;
    };
    const int64_t inverse = InverseModulo(difference(1, 2), p);
    for (int x = 0; x < kappa; ++x) {
      for (int y = 0; y < kappa; ++y) {
        const int z =
            place[(columns[x] * difference(0, 2) + columns[y] * difference(1, 0)) * inverse % p];
        if (x != y && z >= 0) cycles.push_back(Hexagon(triple, x, y, z, kappa));
      }
    }
  }
  return cycles;
}

BlockCycles ProtographCycles(int gamma, int kappa) {
  const std::vector<RowTriple> triples = TriplesOf({FirstNumbers(gamma)});
  BlockCycles cycles;
  for (int x = 0; x < kappa; ++x) {
    for (int y = 0; y < kappa; ++y) {
      for (int r = 0; r < gamma && x < y; ++r) {
        for (int s = r + 1; s < gamma; ++s) {
          cycles.push_back({.entries = {r * kappa + x, r * kappa + y, s * kappa + y, s * kappa + x},
                            .length = 4});
        }
      }
      for (int z = 0; z < kappa && x != y; ++z) {
        if (z == x || z == y) continue;
        for (const RowTriple& triple : triples) cycles.push_back(Hexagon(triple, x, y, z, kappa));
      }
    }
  }
  return cycles;
}

BlockCycles Surviving(BlockCycles cycles, const Entries& components) {
  std::erase_if(cycles, [&](const BlockCycle& cycle) { return cycle.Sum(components) != 0; });
  return cycles;
}

BlockCycles InChain(BlockCycles cycles, const Entries& components, int length) {
  cycles = Surviving(std::move(cycles), components);
  for (BlockCycle& cycle : cycles) cycle.weight = std::max(0, length - cycle.Span(components));
  return cycles;
}

int64_t ClosedWeight(const BlockCycles& cycles, const Entries& values, int modulus) {
  int64_t weight = 0;
  for (const BlockCycle& cycle : cycles) {
    const int sum = cycle.Sum(values);
    if ((modulus == 0 ? sum : sum % modulus) == 0) weight += cycle.weight;
  }
  return weight;
}

}  // namespace subfloor
