#include "worker/design/construction/lifted_graph.h"

#include <algorithm>
#include <numeric>

namespace subfloor {

LiftedGraph::LiftedGraph(CirculantArray array)
    : array_(std::move(array)),
      first_block_(array_.columns + 1),
      variable_start_(n() + 1),
      check_start_(checks() + 1),
      variable_checks_(array_.blocks.size() * z()),
      check_variables_(variable_checks_.size()) {
  std::vector<int> in_row(array_.rows);
  for (const CirculantArray::Block& block : array_.blocks) {
    ++first_block_[block.column + 1];
    place_in_row_.push_back(in_row[block.row]++);
  }
  std::partial_sum(first_block_.begin(), first_block_.end(), first_block_.begin());
  for (int v = 0; v < n(); ++v) variable_start_[v + 1] = variable_start_[v] + weight(v / z());
  for (int c = 0; c < checks(); ++c) check_start_[c + 1] = check_start_[c] + in_row[c / z()];
  for (int block = 0; block < std::ssize(array_.blocks); ++block) Connect(block);
}

void LiftedGraph::Connect(int block) {
  const auto [row, column, shift] = array_.blocks[block];
  for (int r = 0; r < z(); ++r) {
    const int check = row * z() + r;
    const int variable = column * z() + (r + shift < z() ? r + shift : r + shift - z());
    variable_checks_[variable_start_[variable] + block - first_block_[column]] = check;
    check_variables_[check_start_[check] + place_in_row_[block]] = variable;
  }
}

void LiftedGraph::SetShift(int block, int shift) {
  array_.blocks[block].shift = shift;
  Connect(block);
}

void LiftedGraph::SwapRows(int first, int second) {
  std::swap(array_.blocks[first].row, array_.blocks[second].row);
  std::swap(place_in_row_[first], place_in_row_[second]);
  Connect(first);
  Connect(second);
}

int LiftedGraph::FourCycles(int column) const {
  constexpr int kDoubleEdge = 1 << 20;
  const int root = column * z();
  std::vector<int> met;
  for (const int check : variable_checks(root))
    met.insert(met.end(), check_variables(check).begin(), check_variables(check).end());
  if (std::ssize(variable_checks(root)) != static_cast<ptrdiff_t>(std::erase(met, root)))
    return kDoubleEdge;
  std::ranges::sort(met);
  int cycles = 0;
  for (size_t i = 1, earlier = 0; i < met.size(); ++i) {
    earlier = met[i] == met[i - 1] ? earlier + 1 : 0;
    cycles += static_cast<int>(earlier);
  }
  return cycles;
}

Code LiftedGraph::Labelled(const Code& original) const {
  const LiftedGraph before(ArrayOf(original, z()));
  std::vector<Entry> entries;
  entries.reserve(edges());
  for (int v = 0; v < n(); ++v) {
    for (int i = 0; i < variable_degree(v); ++i) {
      const int old = original.FindEdge(before.variable_checks(v)[i], v);
      entries.push_back({variable_checks(v)[i], v, original.label(old)});
    }
  }
  Code code(original.field(), n(), checks(), std::move(entries));
  code.SendLike(original);
  return code;
}

}  // namespace subfloor
