#include "common/formats/dialects/grid.h"

#include <algorithm>
#include <array>

#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr int kBlank = NumberTable::kBlank;

bool IsFilled(int cell) { return cell != kBlank; }

std::span<const int> WithoutMargins(std::span<const int> row) {
  while (!row.empty() && !IsFilled(row.front())) row = row.subspan(1);
  while (!row.empty() && !IsFilled(row.back())) row = row.first(row.size() - 1);
  return row;
}

ptrdiff_t MarginOf(std::span<const int> row) { return WithoutMargins(row).data() - row.data(); }

bool RowsAreNumbered(const NumberTable& table, int first, size_t least) {
  std::vector<int> numbers;
  for (int row = first; row < table.rows(); ++row) {
    const std::span<const int> cells = WithoutMargins(table[row]);
    if (cells.empty() || MarginOf(table[row]) != MarginOf(table[first])) return false;
    numbers.push_back(cells[0]);
  }
  return IsCounting(numbers, least);
}

// The first row and column that may be more than headings.
std::pair<int, int> FirstAfterCounting(const NumberTable& table) {
  const int row = IsCounting(WithoutMargins(table[0]), 3) && table.rows() > 1 ? 1 : 0;
  return {row, RowsAreNumbered(table, row, 3) ? 1 : 0};
}

NumberTable Cropped(const NumberTable& table, int first_row, int first_column) {
  ptrdiff_t margin = PTRDIFF_MAX;
  for (int row = first_row; row < table.rows(); ++row)
    margin = std::min(margin, MarginOf(table[row]));
  NumberTable cropped = table.Rewritten([&](int row, std::vector<int>& cells) {
    if (row < first_row) return cells.clear();
    if (first_column > 0)
      cells.erase(cells.begin(),
                  cells.begin() + std::min(std::ssize(cells), margin + first_column));
  });
  for (Surroundings::Section& section : cropped.around().sections)
    section.row = std::max(0, section.row - first_row);
  cropped.around().commas = cropped.around().commas && first_row == 0;
  if (cropped.rows() == 0) Refuse("%s: nothing is left without its headings", table.name());
  return cropped;
}

// All rows have one width. A blank column among the others is a spacer, unless blanks are zeros.
NumberTable WithoutBlankColumns(const NumberTable& table, int first) {
  std::vector<int> filled(table.width(first));
  for (int row = first; row < table.rows(); ++row) {
    for (size_t i = 0; i < filled.size(); ++i) filled[i] += IsFilled(table[row][i]) ? 1 : 0;
  }
  const bool zeros = std::ranges::any_of(
      filled, [&](int count) { return count > 0 && count < table.rows() - first; });
  std::vector<size_t> kept;
  for (size_t i = 0; i < filled.size(); ++i) {
    if (filled[i] > 0 || (zeros && !kept.empty())) kept.push_back(i);
  }
  while (!kept.empty() && filled[kept.back()] == 0) kept.pop_back();
  return table.Rewritten([&](int row, std::vector<int>& cells) {
    cells.clear();
    for (size_t i = 0; row >= first && i < kept.size(); ++i) cells.push_back(table[row][kept[i]]);
  });
}

std::optional<NumberTable> RectangleOfCells(const NumberTable& table, int first) {
  if (first >= table.rows()) return std::nullopt;
  if (table.HasWidth(first, table.rows(), table.width(first)))
    return WithoutBlankColumns(table, first);
  // Separators at the ends of some lines mean nothing, and neither do tabs that indent them.
  for (int row = first; row < table.rows(); ++row) {
    const std::span<const int> cells = WithoutMargins(table[row]);
    if (!std::ranges::all_of(cells, IsFilled) ||
        cells.size() != WithoutMargins(table[first]).size() ||
        (!table.around().tabs && MarginOf(table[row]) != MarginOf(table[first])))
      return std::nullopt;
  }
  return table.Rewritten([&](int row, std::vector<int>& cells) {
    std::erase_if(cells, [&](int cell) { return row < first || !IsFilled(cell); });
  });
}

bool CouldBeSums(const NumberTable& grid) {
  const auto fits = [&](const int& cell) {
    const std::span<const int> terms = grid.Terms(cell);
    return terms.size() < 2 || (terms.size() <= 3 && std::ranges::min(terms) >= 0);
  };
  return grid.width(0) > 1 && !IsTableOfBits(grid) && std::ranges::all_of(grid.numbers(), fits);
}

// The number beside the shape, or 0 if there is none. Nothing if the sizes do not fit.
std::optional<int> BesideShape(std::vector<int> sizes, bool one_line, const NumberTable& grid) {
  const auto is_shape = [&](int64_t a, int64_t b, int64_t unit) {
    return std::minmax(a, b) == std::minmax(unit * grid.rows(), unit * grid.width(0));
  };
  if (std::ranges::min(sizes) < 1) return std::nullopt;
  if (sizes.size() == 2) return is_shape(sizes[0], sizes[1], 1) ? std::optional(0) : std::nullopt;
  if (sizes.size() == 1) {
    if (sizes[0] == grid.rows() || sizes[0] == grid.width(0)) return 0;
    const auto [least, most] = std::ranges::minmax(grid.Flat().numbers());
    return least == -1 && most < sizes[0] ? std::optional(sizes[0]) : std::nullopt;
  }
  if (is_shape(sizes[0], sizes[1], 1) || (one_line && is_shape(sizes[0], sizes[1], sizes[2])))
    return sizes[2];
  return is_shape(sizes[1], sizes[2], 1) ? std::optional(sizes[0]) : std::nullopt;
}

}  // namespace

bool HasGapsOrSums(const NumberTable& table) {
  for (int row = 0; row < table.rows() && !table.plain(); ++row) {
    if (std::ranges::any_of(WithoutMargins(table[row]),
                            [](int cell) { return cell < NumberTable::kLeastNumber; }))
      return true;
  }
  return false;
}

std::optional<NumberTable> RectangleOf(const NumberTable& table, int first) {
  std::optional<NumberTable> grid = RectangleOfCells(table, first);
  if (!table.around().spaced_sums || !table.around().joined.empty()) return grid;
  // Spaces and tabs are often mixed with no meaning.
  std::optional<NumberTable> flat = RectangleOfCells(table.Flat(), first);
  if (!grid || !CouldBeSums(*grid)) return flat;
  if (flat && flat->width(0) != grid->width(0)) {
    table.Fail(first,
               "the rows could have %d cells, or %d blocks of which some have several shifts; use "
               "one kind of separator, and write such blocks as 3&5",
               flat->width(0), grid->width(0));
  }
  return grid;
}

NumberTable WithoutHeadings(NumberTable table, const ReadOptions& options) {
  if (options.headings) {
    if (*options.headings == Headings::kNone) return table;
    return Cropped(table, *options.headings != Headings::kColumn ? 1 : 0,
                   *options.headings != Headings::kRow ? 1 : 0);
  }
  const Surroundings& around = table.around();
  if (around.bare) return table;
  const auto width_from = [&](int first) {
    const std::optional<NumberTable> grid = RectangleOf(table, first);
    return grid ? grid->width(0) : 0;
  };
  const std::span<const int> top = WithoutMargins(table[0]);
  if (IsCounting(top, MarginOf(table[0]) > 0 ? 2 : 3) && RowsAreNumbered(table, 1, 2) &&
      width_from(1) == std::ssize(top) + 1)
    return Cropped(table, 1, 1);
  if (around.headings < 2) return table;
  constexpr std::array kIndexNames = {"index", "idx", "id", "no", "row", "unnamed:"};
  const bool numbered = RowsAreNumbered(table, 0, 2);
  const bool named = std::ranges::count(kIndexNames, Lowercase(around.corner)) > 0;
  if (around.last_unnamed && !around.corner.empty() && width_from(0) == around.headings + 1)
    table.Fail(0,
               "the last column has no heading, so it looks like an index; take it out, or add "
               "--headings none");
  if (!numbered && !around.corner.empty()) return table;
  const int width = width_from(0);
  return width == around.headings + 1 || (named && width == around.headings && width > 3)
             ? Cropped(table, 0, 1)
             : table;
}

bool IsTableOfBits(const NumberTable& table) {
  const auto [first_row, first_column] =
      table.around().bare ? std::pair(0, 0) : FirstAfterCounting(table);
  for (int row = first_row; row < table.rows(); ++row) {
    for (const int& cell : WithoutMargins(table[row]).subspan(first_column)) {
      if (std::ranges::any_of(table.Terms(cell), [](int term) { return term != 0 && term != 1; }))
        return false;
    }
  }
  return true;
}

std::optional<SizedGrid> SizedGridOf(const NumberTable& table) {
  std::vector<int> sizes;
  for (int lines = 1; lines < table.rows() && !table.around().bare; ++lines) {
    const std::span<const int> cells = WithoutMargins(table[lines - 1]);
    sizes.insert(sizes.end(), cells.begin(), cells.end());
    if (sizes.empty() || sizes.size() > 3) break;
    std::optional<NumberTable> grid = RectangleOf(table, lines);
    if (!grid || grid->width(0) <= std::ssize(cells)) continue;
    if (const std::optional<int> other = BesideShape(sizes, lines == 1, *grid))
      return SizedGrid{std::move(*grid), *other};
  }
  return std::nullopt;
}

NumberTable GridOf(const NumberTable& table, const ReadOptions& options) {
  std::optional<NumberTable> grid = RectangleOf(table);
  if (!grid) {
    int row = 1;
    while (row + 1 < table.rows() && table.width(row) == table.width(0)) ++row;
    table.Fail(row, "there should be %d cells here, as in the first row, but there are %d%s",
               table.width(0), table.width(row),
               table.plain() ? "" : "; empty cells count, and a block such as 3&5 is one cell");
  }
  const auto [row, column] = FirstAfterCounting(*grid);
  if (options.headings || table.around().bare || row + column == 0) return std::move(*grid);
  if (options.circulant == 0 && options.q <= 2 && IsTableOfBits(*grid))
    return Cropped(*grid, row, column);
  const char* which = row + column == 2 ? "both" : (row == 1 ? "row" : "column");
  table.Fail(0,
             "the first %s counts up, as headings do; add --headings %s to leave that out, or "
             "--headings none if it is part of the matrix",
             row == 1 ? "row" : "column", which);
}

void CheckBlanks(const NumberTable& grid, int zero) {
  const std::span<const int> cells = grid.numbers();
  const size_t blank = std::ranges::find(cells, kBlank) - cells.begin();
  if (blank == cells.size() || std::ranges::count(cells, zero) == 0) return;
  grid.Fail(grid.RowOf(blank), "cell %d is empty, though other cells write out %d; fill it in",
            blank % grid.width(0) + 1, zero);
}

}  // namespace subfloor
