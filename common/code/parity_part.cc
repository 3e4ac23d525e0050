#include "common/code/parity_part.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace subfloor {
namespace {

// A square of block columns, after each that has one block left was taken away with that block's
// row. What stays of a dual diagonal is a ring of columns with two blocks each, and one with more.
struct ParityCore {
  int first = 0;
  std::vector<std::vector<int>> rows_of;  // By column, from `first` on.
};

std::optional<ParityCore> CoreAt(const CirculantArray& array, int first) {
  std::vector<std::vector<int>> rows_of(array.rows);
  std::vector<std::vector<int>> columns_of(array.rows);
  for (const auto& [row, column, shift] : array.blocks) {
    if (column < first || column >= first + array.rows) continue;
    rows_of[column - first].push_back(row);
    columns_of[row].push_back(column - first);
  }
  std::vector<int> single;
  for (int column = 0; column < array.rows; ++column) {
    if (rows_of[column].size() == 1) single.push_back(column);
  }
  int left = array.rows;
  while (!single.empty()) {
    const int column = single.back();
    single.pop_back();
    if (rows_of[column].empty()) return std::nullopt;
    const int row = rows_of[column][0];
    --left;
    for (const int other : columns_of[row]) {
      if (std::erase(rows_of[other], row) > 0 && rows_of[other].size() == 1)
        single.push_back(other);
    }
  }
  const auto pairs = std::ranges::count(rows_of, 2, &std::vector<int>::size);
  if (left != 0 && (left <= 2 || pairs != left - 1)) return std::nullopt;
  return ParityCore{first, std::move(rows_of)};
}

std::optional<ParityCore> CoreOf(const CirculantArray& array) {
  if (array.rows >= array.columns) return std::nullopt;
  std::optional<ParityCore> core = CoreAt(array, array.columns - array.rows);
  return core ? core : CoreAt(array, 0);
}

// How many columns of the chain lie between a row and each other. -1 where it does not lead.
std::vector<int> AlongChain(const ParityCore& core, int from) {
  std::vector<int> distance(core.rows_of.size(), -1);
  distance[from] = 0;
  for (bool grew = true; std::exchange(grew, false);) {
    for (const std::vector<int>& rows : core.rows_of) {
      if (rows.size() != 2 || (distance[rows[0]] < 0) == (distance[rows[1]] < 0)) continue;
      const auto [near, far] =
          distance[rows[0]] < 0 ? std::pair(rows[1], rows[0]) : std::pair(rows[0], rows[1]);
      distance[far] = distance[near] + 1;
      grew = true;
    }
  }
  return distance;
}

}  // namespace

std::vector<int> ParityPart(const CirculantArray& array) {
  const std::optional<ParityCore> core = CoreOf(array);
  if (!core) return {};
  std::vector<int> columns(array.rows);
  std::iota(columns.begin(), columns.end(), core->first);
  return columns;
}

// The two blocks of the heavy column that lie furthest apart on the chain get the same shift.
std::optional<DualDiagonal> DualDiagonalOf(const CirculantArray& array) {
  const std::optional<ParityCore> core = CoreOf(array);
  if (!core) return std::nullopt;
  const auto heavy = std::ranges::find(core->rows_of, 3, &std::vector<int>::size);
  if (heavy == core->rows_of.end()) return std::nullopt;
  DualDiagonal diagonal;
  int odd_row = -1;
  for (size_t i = 0; i < 3; ++i) {
    const std::vector<int> distance = AlongChain(*core, (*heavy)[i]);
    const int apart = distance[(*heavy)[(i + 1) % 3]];
    const bool chained = std::ranges::all_of(core->rows_of, [&](const std::vector<int>& rows) {
      return rows.empty() || distance[rows[0]] >= 0;
    });
    if (apart <= 0 || !chained) return std::nullopt;
    if (2 * (apart + 1) <= diagonal.girth) continue;
    diagonal.girth = 2 * (apart + 1);
    odd_row = (*heavy)[(i + 2) % 3];
  }
  for (int column = core->first; const std::vector<int>& rows : core->rows_of) {
    for (const int row : rows)
      diagonal.blocks.push_back({row, column, rows.size() == 3 && row != odd_row ? 1 : 0});
    ++column;
  }
  return diagonal;
}

}  // namespace subfloor
