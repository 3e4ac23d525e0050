#include "worker/tasks/design/coupled_design.h"

#include <algorithm>

#include "common/code/circulants.h"
#include "common/wire/lists.h"
#include "worker/tasks/design/expanded.h"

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

v1::CycleCount CoupledDesign::Count(const BlockCycles& cycles,
                                    const std::vector<int>& row_groups) const {
  v1::CycleCount count;
  Assign(*count.mutable_row_groups(), row_groups);
  int closed = 0;
  for (const BlockCycle& cycle : cycles) {
    const auto inside = [&](int entry) {
      return std::ranges::count(row_groups, entry / kappa) > 0;
    };
    if (cycle.length != 6 || cycle.Sum(components) != 0 || cycle.Sum(powers) % z != 0 ||
        !std::ranges::all_of(cycle.entries, inside))
      continue;
    ++closed;
    count.set_cycles6(count.cycles6() + int64_t{z} * std::max(0, length - cycle.Span(components)));
  }
  count.set_cycles6_per_variable(1.0 * closed / kappa);
  return count;
}

void CoupledDesign::Build(const BlockCycles& cycles, const std::vector<int>& row_groups,
                          Blobs& blobs, v1::DesignResult& result) const {
  const v1::CycleCount count = Count(cycles, row_groups);
  result.set_circulant(z);
  result.set_cycles6(count.cycles6());
  result.set_cycles6_per_variable(count.cycles6_per_variable());
  for (const RowTriple& triple :
       TriplesOf({FirstNumbers(static_cast<int>(powers.size()) / kappa)})) {
    *result.add_triples() = Count(cycles, {triple.begin(), triple.end()});
  }
  const Code code = Expanded(row_groups);
  StoreDesign(code, blobs, result);
  CheckCycles(code, count.cycles6(), "the code", result);
}

}  // namespace subfloor
