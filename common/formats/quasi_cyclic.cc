#include "common/formats/quasi_cyclic.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <numeric>
#include <utility>

#include "common/code/circulants.h"
#include "common/formats/annotations.h"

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

}  // namespace

bool HasQcHeader(const NumberTable& table) {
  return table.width(0) == 3 &&
         (HasShape(table, table[0][0], table[0][1]) || HasShape(table, table[0][1], table[0][0]));
}

RawMatrix ParseQc(const NumberTable& table, const ReadOptions& options) {
  const int first = HasQcHeader(table) || (table.width(0) == 3 && table.width(1) > 3) ? 1 : 0;
  CirculantArray array{.rows = table.rows(), .columns = table.width(0)};
  if (first == 1) {
    const bool swapped = table.width(1) != table[0][0] && table.width(1) == table[0][1];
    array.columns = table.InRange(0, "the number of block columns", table[0][swapped ? 1 : 0], 1,
                                  kMaxVariables);
    array.rows =
        table.InRange(0, "the number of block rows", table[0][swapped ? 0 : 1], 1, kMaxChecks);
  }
  array.z = first == 1
                ? table.InRange(0, "the size of the circulants", table[0][2], 1, kMaxVariables)
                : GivenCirculant(table, options);
  const bool flagged = table.rows() == first + array.rows + 1;
  if (!flagged) table.RequireRows(first + array.rows, "shifts");

  bool reduced = false;
  for (int row = 0; row < array.rows; ++row) {
    table.RequireWidth(first + row, array.columns, "shifts");
    for (int column = 0; column < array.columns; ++column) {
      const int shift =
          table.InRange(first + row, "a shift", table[first + row][column], -1, INT_MAX);
      if (shift >= 0) array.blocks.push_back({row, column, shift % array.z});
      reduced = reduced || shift >= array.z;
    }
  }
  RawMatrix raw = Expanded(table, array, "quasi-cyclic table");
  if (reduced)
    raw.notes.push_back(absl::StrFormat(
        "warning: shifts of %d or more were taken modulo %d; some standards scale them instead",
        array.z, array.z));
  if (!flagged) return raw;
  const int last = table.rows() - 1;
  table.RequireWidth(last, array.columns, "flags of the block columns that are sent");
  for (int v = 0; v < raw.n; ++v) {
    if (table.InRange(last, "a flag of the line after the shifts", table[last][v / array.z], 0,
                      1) == 0)
      raw.punctured.push_back(v);
  }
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
    std::vector<int> shifts(code.n() / z, -1);
    for (const int v : code.check_variables(check)) {
      if (std::exchange(shifts[v / z], v % z) >= 0)
        Refuse("block (%d, %d) is a sum of circulants, which a qc table cannot hold", check / z,
               v / z);
    }
    absl::StrAppend(&text, absl::StrJoin(shifts, " "), "\n");
  }
  text += FormatAnnotations({.repeated = code.repeated()}, '#');
  if (code.punctured().empty()) return text;
  std::vector<int> sent(code.n() / z, 1);
  for (const int v : code.punctured()) sent[v / z] = 0;
  const bool whole_blocks = std::ranges::count(sent, 0) * z == std::ssize(code.punctured());
  return text + (whole_blocks ? "\n" + absl::StrJoin(sent, " ") + "\n"
                              : FormatAnnotations({.punctured = code.punctured()}, '#'));
}

bool LooksLike5g(const NumberTable& table) {
  return std::ranges::equal(table[0], std::array{0, 1, 2, 3, 4, 5, 6, 7}) && table.width(1) == 10;
}

RawMatrix Parse5g(const NumberTable& table, const ReadOptions& options) {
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
  for (int row = LooksLike5g(table) ? 1 : 0; row < table.rows(); ++row) {
    if (table.width(row) != 9 || block_row < 0) {
      table.RequireWidth(row, 10, "a row, a column and eight shifts");
      block_row = table.InRange(row, "the row", table[row][0], 0, kMaxChecks);
    }
    const std::span<const int> rest = table[row].last(9);
    const int column = table.InRange(row, "the column", rest[0], 0, kMaxVariables);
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
