#include "server/jobs/optimize/graph_change.h"

#include <algorithm>
#include <set>

#include "common/code/chain.h"
#include "common/code/parity_part.h"
#include "common/input_error.h"
#include "common/text/numbers.h"

namespace subfloor {

GraphChange GraphChangeOf(const Code& code, const v1::OptimizeSpec& spec) {
  const int z = spec.change() == v1::OptimizeSpec::EDGES ? 1 : FindCirculant(code);
  if (z == 1 && spec.change() == v1::OptimizeSpec::SHIFTS)
    Refuse("change: the matrix is not made of circulants, so it has no shifts; change its edges");
  if (spec.change() == v1::OptimizeSpec::BASE && z == 1)
    Refuse("change: the matrix is not made of circulants, so it has no base; change its edges");
  if (spec.change() == v1::OptimizeSpec::BASE && FindChain(code))
    Refuse(
        "change: moving circulants to other rows would undo the coupled chain; change its shifts");
  if (z == 1 && spec.decoder().has_window())
    Refuse("change: swapping edges would undo the chain that the window slides along");
  if (z == 1 && spec.structure() != v1::OptimizeSpec::NONE && ChangesLabels(spec))
    Refuse(
        "structure: the matrix is not made of circulants, and swapping edges keeps no structure");
  const CirculantArray array = ArrayOf(code, z);
  std::set<int> kept;
  if (!spec.keep().empty()) {
    const std::vector<int> listed = ParseIntegerList(spec.keep(), "keep", 0, code.n() - 1);
    const int in_column = std::ranges::max(listed) < array.columns ? 1 : z;
    for (const int column : listed) kept.insert(column / in_column);
  }
  for (const int column : ParityPart(array)) kept.insert(column);
  if (std::ssize(kept) == array.columns)
    Refuse("keep: with the parity part, all %d columns would stay as they are", array.columns);
  return {z, {kept.begin(), kept.end()}};
}

}  // namespace subfloor
