#include "worker/decoder/binary/circulant_layout.h"

#include <algorithm>
#include <numeric>

#include "worker/simd/aligned.h"

namespace subfloor {

std::optional<CirculantLayout> CirculantLayout::Of(const Code& code, int lanes, double least_fill) {
  const int z = FindCirculant(code);
  if (lanes == 1 || z < lanes || z < least_fill * RoundUp(z, lanes)) return std::nullopt;
  CirculantArray array = ArrayOf(code, z);
  const auto same_block = [](const CirculantArray::Block& a, const CirculantArray::Block& b) {
    return a.row == b.row && a.column == b.column;
  };
  if (std::ranges::adjacent_find(array.blocks, same_block) != array.blocks.end())
    return std::nullopt;
  return CirculantLayout(std::move(array), lanes);
}

CirculantLayout::CirculantLayout(CirculantArray array, int lanes)
    : array_(std::move(array)),
      groups_in_row_(RoundUp(array_.z, lanes) / lanes),
      ring_(static_cast<size_t>(groups_in_row_ + 1) * lanes),
      row_starts_(array_.rows + 1),
      row_blocks_(array_.blocks.size()) {
  for (const CirculantArray::Block& block : array_.blocks) ++row_starts_[block.row + 1];
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
  std::iota(row_blocks_.begin(), row_blocks_.end(), 0);
  std::ranges::stable_sort(row_blocks_, {}, [&](int block) { return array_.blocks[block].row; });
  for (int row = 0; row < array_.rows; ++row) {
    for (int first = 0; first < z(); first += lanes) {
      for (const int block : row_blocks(row)) {
        const CirculantArray::Block& of = array_.blocks[block];
        places_.push_back(of.column * ring_ + (first + of.shift) % z());
      }
    }
  }
}

}  // namespace subfloor
