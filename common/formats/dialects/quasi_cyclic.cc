#include "common/formats/dialects/quasi_cyclic.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <numeric>
#include <set>

#include "common/code/circulants.h"
#include "common/formats/dialects/annotations.h"
#include "common/formats/dialects/grid.h"
#include "common/formats/dialects/remarks.h"

namespace subfloor {
namespace {

constexpr std::array kLiftingSets = {1, 3, 5, 7, 9, 11, 13, 15};
constexpr int kLargestLifting = 384;

int GivenCirculant(const NumberTable& table, const ReadOptions& options) {
  if (options.circulant <= 0)
    Refuse("%s: the table does not state the size of its circulants; add --circulant",
           table.name());
  return options.circulant;
}

RawMatrix Expanded(const NumberTable& table, const CirculantArray& array,
                   const std::string& dialect) {
  try {
    const Code code = Expand(array);
    return {.dialect = absl::StrFormat("%s, %d x %d circulants of %d", dialect, array.rows,
                                       array.columns, array.z),
            .n = code.n(),
            .checks = code.checks(),
            .entries = code.Entries(),
            .circulant = array.z};
  } catch (const InputError& error) {
    Refuse("%s: %s", table.name(), error.what());
  }
}

bool HasShape(const NumberTable& table, int64_t columns, int64_t rows) {
  return table.HasWidth(1, rows + 1, columns) && table.rows() <= rows + 2;
}

int ShiftOf(const NumberTable& grid, int row, int shift, int z, const ReadOptions& options) {
  if (options.scale_from != 0) {
    const int64_t scaled = grid.InRange(row, "a shift", shift, 0, options.scale_from - 1);
    return static_cast<int>(scaled * z / options.scale_from);
  }
  if (shift >= z && !options.modulo) {
    grid.Fail(row,
              "the shift %d is too large for circulants of %d, so the table looks made for larger "
              "ones; add --modulo to reduce the shifts, as 5G does, or --scale-from with that size "
              "to scale them, as WiMAX does from 96",
              shift, z);
  }
  return grid.InRange(row, "a shift", shift, 0, INT_MAX) % z;
}

// `headed` is whether a header gives z. Such files have unreduced shifts only for 5G.
RawMatrix ReadShifts(const NumberTable& grid, int z, bool headed, ReadOptions options) {
  if (options.modulo && options.scale_from != 0) Refuse("give --modulo or --scale-from, not both");
  const bool asked = options.modulo || options.scale_from != 0;
  options.modulo = options.modulo || headed;
  CheckBlanks(grid, -1);
  CirculantArray array{grid.rows(),
                       grid.width(0),
                       grid.InRange(0, "the size of the circulants", z, 1, kMaxVariables),
                       {}};
  bool reduced = false;
  for (int row = 0; row < array.rows; ++row) {
    for (int column = 0; column < array.columns; ++column) {
      if (grid[row][column] == -1) continue;
      std::set<int> shifts;
      for (const int shift : grid.Terms(grid[row][column])) {
        array.blocks.push_back({row, column, ShiftOf(grid, row, shift, z, options)});
        reduced = reduced || shift >= z;
        if (!shifts.insert(array.blocks.back().shift).second)
          grid.Fail(row, "block %d has the shift %d twice", column + 1, array.blocks.back().shift);
      }
    }
  }
  RawMatrix raw = Expanded(grid, array, "quasi-cyclic table");
  if (reduced && !asked)
    raw.notes.push_back(absl::StrFormat(
        "warning: shifts of %d or more were taken modulo %d; --scale-from scales them instead", z,
        z));
  return raw;
}

// Such a table would pass for a dense matrix too.
bool HasTinyShifts(const Code& code, int z) {
  const CirculantArray array = ArrayOf(code, z);
  const auto shift = &CirculantArray::Block::shift;
  return std::ssize(array.blocks) >= int64_t{array.rows} * array.columns &&
         (std::ranges::max(array.blocks, {}, shift).shift <= 1 ||
          (std::has_single_bit(static_cast<unsigned>(z)) &&
           2 * std::ranges::count(array.blocks, 0, shift) > std::ssize(array.blocks)));
}

NumberTable WithoutEndBlanks(const NumberTable& table) {
  return table.Rewritten([](int /*row*/, std::vector<int>& cells) {
    while (!cells.empty() && cells.back() == NumberTable::kBlank) cells.pop_back();
  });
}

// Under "block_columns block_rows Z", whole or not.
RawMatrix ReadUnderHeader(const NumberTable& table, const ReadOptions& options) {
  const bool swapped = table.width(1) != table[0][0] && table.width(1) == table[0][1];
  const int columns =
      table.InRange(0, "the number of block columns", table[0][swapped ? 1 : 0], 1, kMaxVariables);
  const int rows =
      table.InRange(0, "the number of block rows", table[0][swapped ? 0 : 1], 1, kMaxChecks);
  const bool flagged = table.rows() == rows + 2;
  if (!flagged) table.RequireRows(1 + rows, "shifts");
  for (int row = 1; row <= rows; ++row) table.RequireWidth(row, columns, "shifts");
  const NumberTable grid = table.Rewritten([&](int row, std::vector<int>& cells) {
    cells.resize(row >= 1 && row <= rows ? columns : 0);
  });
  RawMatrix raw = ReadShifts(grid, table[0][2], true, options);
  if (!flagged) return raw;
  table.RequireWidth(rows + 1, columns, "flags of the block columns that are sent");
  for (int v = 0; v < raw.n; ++v) {
    if (table.InRange(rows + 1, "a flag of the line after the shifts",
                      table[rows + 1][v / raw.circulant], 0, 1) == 0)
      raw.punctured.push_back(v);
  }
  return raw;
}

bool HasSetNumbers(const NumberTable& table) {
  return std::ranges::equal(table[0], std::array{0, 1, 2, 3, 4, 5, 6, 7}) && table.width(1) == 10;
}

// Lines of ten numbers that start with the row and the column of a block, for at least the four
// rows of a core.
bool ListsBlocksInOrder(const NumberTable& table) {
  if (!table.HasWidth(0, table.rows(), 10) || table[0][0] < 0 || table[0][0] > 1) return false;
  for (int row = 1; row < table.rows(); ++row) {
    const int step = table[row][0] - table[row - 1][0];
    if (step != 1 && (step != 0 || table[row][1] <= table[row - 1][1])) return false;
  }
  const int block_rows = table[table.rows() - 1][0] - table[0][0] + 1;
  return block_rows >= 4 && table.rows() >= 3 * block_rows;
}

}  // namespace

bool HasQcHeader(const NumberTable& whole) {
  const std::span<const int> top = whole[0];
  if (whole.around().bare || top.size() < 3 || std::ranges::min(top.first(3)) < 0 ||
      std::ranges::count(top, NumberTable::kBlank) != std::ssize(top) - 3)
    return false;
  const auto fits = [&](const NumberTable& table) {
    return HasShape(table, top[0], top[1]) || HasShape(table, top[1], top[0]);
  };
  return whole.plain() ? fits(whole) : fits(WithoutEndBlanks(whole));
}

RawMatrix ParseQc(const NumberTable& table, const ReadOptions& options) {
  if (HasQcHeader(table)) return ReadUnderHeader(WithoutEndBlanks(table), options);
  const std::optional<SizedGrid> sized = SizedGridOf(table);
  if (sized && sized->other > 0) return ReadShifts(sized->grid, sized->other, true, options);
  if (!sized && table.width(0) == 3 && table.width(1) > 3) return ReadUnderHeader(table, options);
  const int stated = StatedCirculant(table.around().remarks);
  const int z = options.circulant == 0 && stated > 0 ? stated : GivenCirculant(table, options);
  ReadOptions of_grid = options;
  of_grid.circulant = z;
  RawMatrix raw = ReadShifts(sized ? sized->grid : GridOf(table, of_grid), z, false, options);
  if (stated > 0 && stated != z && stated != options.scale_from && !options.modulo)
    raw.notes.push_back(absl::StrFormat("warning: the file says that Z is %d", stated));
  return raw;
}

std::string FormatQc(const Code& code) {
  if (code.q() > 2)
    Refuse(
        "a qc table has no labels, and this code is over GF(%d); write alist, matrix-market or mat",
        code.q());
  const int z = FindCirculant(code);
  if (z == 1)
    Refuse(
        "the matrix is not made of circulants, so it has no qc table; write alist, matrix-market "
        "or mat");
  std::string text = absl::StrCat(code.n() / z, " ", code.checks() / z, " ", z, "\n");
  for (int check = 0; check < code.checks(); check += z) {
    std::vector<std::string> shifts(code.n() / z, "-1");
    for (const int v : code.check_variables(check)) {
      std::string& block = shifts[v / z];
      block = block == "-1" ? std::to_string(v % z) : absl::StrCat(block, "&", v % z);
    }
    absl::StrAppend(&text, absl::StrJoin(shifts, " "), "\n");
  }
  text +=
      FormatAnnotations({.format = code.n() <= code.checks() || HasTinyShifts(code, z) ? "qc" : "",
                         .repeated = code.repeated(),
                         .starts = code.starts()},
                        '#');
  if (code.punctured().empty()) return text;
  std::vector<int> sent(code.n() / z, 1);
  for (const int v : code.punctured()) sent[v / z] = 0;
  const bool whole_blocks = std::ranges::count(sent, 0) * z == std::ssize(code.punctured());
  return text + (whole_blocks ? "\n" + absl::StrJoin(sent, " ") + "\n"
                              : FormatAnnotations({.punctured = code.punctured()}, '#'));
}

bool LooksLike5g(const NumberTable& table) {
  return HasSetNumbers(table) || ListsBlocksInOrder(table);
}

RawMatrix Parse5g(const NumberTable& table, const ReadOptions& options) {
  if (options.scale_from != 0) Refuse("--scale-from: the shifts of 5G are reduced, never scaled");
  CirculantArray array{.z = GivenCirculant(table, options)};
  const size_t set =
      std::ranges::find(kLiftingSets, array.z >> std::countr_zero(static_cast<unsigned>(array.z))) -
      kLiftingSets.begin();
  if (set == kLiftingSets.size() || array.z < 2 || array.z > kLargestLifting) {
    Refuse(
        "--circulant: %d is no 5G lifting size; those are 2, 3, 5, 7, 9, 11, 13 or 15 times a "
        "power of two, up to %d",
        array.z, kLargestLifting);
  }
  int block_row = -1;
  const int first = HasSetNumbers(table) ? 1 : 0;
  const int base = table.width(first) == 10 && table[first][0] == 1 ? 1 : 0;
  for (int row = first; row < table.rows(); ++row) {
    if (table.width(row) != 9 || block_row < 0) {
      table.RequireWidth(row, 10, "a row, a column and eight shifts");
      block_row = table.InRange(row, "the row", table[row][0], base, kMaxChecks) - base;
    }
    const std::span<const int> rest = table[row].last(9);
    const int column = table.InRange(row, "the column", rest[0], base, kMaxVariables) - base;
    array.blocks.push_back(
        {block_row, column,
         table.InRange(row, "a shift", rest[1 + set], 0, kLargestLifting) % array.z});
    array.rows = std::max(array.rows, block_row + 1);
    array.columns = std::max(array.columns, column + 1);
  }
  RawMatrix raw = Expanded(table, array, absl::StrFormat("5G base graph, lifting set %d", set));
  raw.notes.push_back(absl::StrFormat(
      "the file punctures nothing; the standard's first two block columns are --puncture 0-%d",
      2 * array.z - 1));
  return raw;
}

}  // namespace subfloor
