#include "worker/design/labels/label_groups.h"

#include "common/input_error.h"

namespace subfloor {
namespace {

// The classes of 0 to count - 1 under some maps, which send what has no image to -1.
void Partition(int count, const std::vector<std::vector<int>>& maps, std::vector<int>& group_of,
               std::vector<std::vector<int>>& groups) {
  group_of.assign(count, -1);
  for (int first = 0; first < count; ++first) {
    if (group_of[first] >= 0) continue;
    group_of[first] = static_cast<int>(groups.size());
    std::vector<int>& group = groups.emplace_back(1, first);
    for (size_t i = 0; i < group.size(); ++i) {
      for (const std::vector<int>& map : maps) {
        const int image = map[group[i]];
        if (image < 0 || group_of[image] >= 0) continue;
        group_of[image] = group_of[first];
        group.push_back(image);
      }
    }
  }
}

}  // namespace

LabelGroups::LabelGroups(const Code& code, const Symmetry& symmetry, LabelStructure structure) {
  std::vector<NodePermutation> moves;
  if (structure.circulant) {
    if (symmetry.circulant == 1) Refuse("structure: the matrix is not made of circulants");
    moves.push_back(CirculantShift(code, symmetry.circulant));
  }
  if (structure.coupled) {
    if (symmetry.block_variables == code.n())
      Refuse("structure: the matrix is not a coupled chain");
    for (const int direction : {1, -1}) moves.push_back(ChainShift(code, symmetry, direction));
  }
  std::vector<std::vector<int>> edge_moves;
  edge_moves.reserve(moves.size());
  for (const NodePermutation& move : moves) edge_moves.push_back(EdgeImages(code, move));
  Partition(code.edges(), edge_moves, of_edge, edges);
  Partition(code.n(), moves, of_variable, variables);
}

}  // namespace subfloor
