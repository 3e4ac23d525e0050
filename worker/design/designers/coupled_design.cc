#include "worker/design/designers/coupled_design.h"

#include <algorithm>

#include "common/code/circulants.h"
#include "worker/design/designers/expanded.h"

namespace subfloor {

Code CoupledDesign::Expanded(const std::vector<int>& row_groups) const {
  CirculantArray array{static_cast<int>(row_groups.size()), kappa, z, {}};
  std::vector<int> moves;
  for (int i = 0; i < array.rows; ++i) {
    for (int j = 0; j < kappa; ++j) {
      array.blocks.push_back({i, j, powers[row_groups[i] * kappa + j]});
      moves.push_back(components[row_groups[i] * kappa + j]);
    }
  }
  return Expand(Couple(array, moves, length));
}

RowGroupCycles CoupledDesign::Count(const BlockCycles& cycles,
                                    const std::vector<int>& row_groups) const {
  RowGroupCycles count{.row_groups = row_groups};
  int closed = 0;
  for (const BlockCycle& cycle : cycles) {
    const auto inside = [&](int entry) {
      return std::ranges::count(row_groups, entry / kappa) > 0;
    };
    if (cycle.length != 6 || cycle.Sum(components) != 0 || cycle.Sum(powers) % z != 0 ||
        !std::ranges::all_of(cycle.entries, inside))
      continue;
    ++closed;
    count.cycles6 += int64_t{z} * std::max(0, length - cycle.Span(components));
  }
  count.cycles6_per_variable = 1.0 * closed / kappa;
  return count;
}

void CoupledDesign::Build(const BlockCycles& cycles, const std::vector<int>& row_groups,
                          BuiltDesign& built) const {
  const RowGroupCycles count = Count(cycles, row_groups);
  built.design.circulant = z;
  built.design.cycles6 = count.cycles6;
  built.design.cycles6_per_variable = count.cycles6_per_variable;
  for (const RowTriple& triple :
       TriplesOf({FirstNumbers(static_cast<int>(powers.size()) / kappa)})) {
    built.triples.push_back(Count(cycles, {triple.begin(), triple.end()}));
  }
  CheckCycles(KeepCode(Expanded(row_groups), built), count.cycles6, "the code", built);
}

}  // namespace subfloor
