#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/code/circulants.h"

namespace subfloor {

// Lays one frame of a quasi-cyclic code out for vectors that run along the circulants. The checks
// of a block row share no variable, so a *group* of neighbouring checks can be updated at once,
// with the result of updating them in turn.
//
// Each block column is a *ring* of z values, followed by a copy of its first vector, so a vector
// can be read from any place in it. The last group of a block row may wrap round to the row's first
// checks.
class CirculantLayout {
 public:
  // Nothing unless the code is made of single circulants that fill vectors of `lanes` this well.
  static std::optional<CirculantLayout> Of(const Code& code, int lanes, double least_fill);

  const CirculantArray& array() const { return array_; }
  int z() const { return array_.z; }
  int groups_in_row() const { return groups_in_row_; }
  int groups() const { return array_.rows * groups_in_row_; }
  // From one ring to the next.
  size_t ring() const { return ring_; }
  // All the rings.
  size_t plane() const { return array_.columns * ring_; }

  // The blocks of a row in order of column, as indices into the array's.
  std::span<const int> row_blocks(int row) const {
    return std::span(row_blocks_).subspan(row_starts_[row], degree(row));
  }
  size_t degree(int row) const { return row_starts_[row + 1] - row_starts_[row]; }
  // The edges of the groups are numbered group by group.
  size_t first_edge(int row, int group) const {
    return row_starts_[row] * groups_in_row_ + group * degree(row);
  }
  size_t edges() const { return places_.size(); }
  // For each edge of a group, where the variable of its first check lies.
  std::span<const uint32_t> places(int row, int group) const {
    return std::span(places_).subspan(first_edge(row, group), degree(row));
  }

 private:
  CirculantLayout(CirculantArray array, int lanes);

  CirculantArray array_;
  int groups_in_row_;
  size_t ring_;
  std::vector<size_t> row_starts_;
  std::vector<int> row_blocks_;
  std::vector<uint32_t> places_;
};

}  // namespace subfloor
