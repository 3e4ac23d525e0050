#include "common/formats/dialects/labelled_rows.h"

#include <algorithm>
#include <set>
#include "common/formats/dialects/index_lists.h"

namespace subfloor {
namespace {

// Those of one side, from the line `first` on.
std::vector<Entry> ReadPairs(const NumberTable& table, int first, std::span<const int> weights,
                             int others, int q) {
  std::vector<Entry> entries;
  for (int own = 0; own < std::ssize(weights); ++own) {
    const int row = first + own;
    table.RequireWidth(row, 2 * int64_t{weights[own]}, "pairs of an index and a label");
    for (int k = 0; k < table.width(row); k += 2) {
      entries.push_back(
          {own, table.InRange(row, "an index", table[row][k], 1, others) - 1,
           static_cast<Symbol>(table.InRange(row, "a label", table[row][k + 1], 0, q - 1))});
    }
  }
  std::ranges::sort(entries);
  return entries;
}

void ReadSplit(const NumberTable& table, RawMatrix& raw) {
  raw.dialect = "rows of columns, then rows of labels,";
  table.RequireRows(3 + 2 * raw.checks, "columns and labels");
  for (int check = 0; check < raw.checks; ++check) {
    const int columns = 3 + check;
    const int labels = columns + raw.checks;
    table.RequireWidth(columns, table[2][check], "columns");
    table.RequireWidth(labels, table[2][check], "labels");
    for (int k = 0; k < table[2][check]; ++k) {
      raw.entries.push_back(
          {check, table.InRange(columns, "a column", table[columns][k], 0, raw.n - 1),
           static_cast<Symbol>(table.InRange(labels, "a label", table[labels][k], 0, raw.q - 1))});
    }
  }
}

void ReadPaired(const NumberTable& table, RawMatrix& raw) {
  raw.dialect = "rows of columns and labels";
  const int first = table.rows() == 3 + raw.n + raw.checks ? 3 + raw.n : 3;
  table.RequireRows(first + raw.checks, "rows");
  raw.entries = ReadPairs(table, first, table[2], raw.n, raw.q);
  if (first == 3) return;
  std::vector<Entry> by_column = ReadPairs(table, 3, table[1], raw.checks, raw.q);
  for (Entry& entry : by_column) std::swap(entry.check, entry.variable);
  std::ranges::sort(by_column);
  if (by_column != raw.entries)
    table.Fail(first, "the row lists that start here do not agree with the column lists");
}

RawMatrix ReadBarePairs(const NumberTable& table, const ReadOptions& options) {
  if (options.q <= 2) Refuse("%s: without a header, rows of labels need --q", table.name());
  int base = 1;
  for (int row = 0; row < table.rows(); ++row) {
    table.RequireWidth(row, (table.width(row) + 1) & ~1, "pairs of a column and a label");
    for (int k = 0; k < table.width(row); k += 2) base = table[row][k] == 0 ? 0 : base;
  }
  RawMatrix raw{
      .dialect = absl::StrFormat("rows of columns from %d and labels,", base),
      .checks = table.InRange(table.rows(), "the number of rows", table.rows(), 1, kMaxChecks),
      .q = 0};
  for (int row = 0; row < table.rows(); ++row) {
    for (int k = 0; k < table.width(row); k += 2) {
      const int column =
          table.InRange(row, "a column", table[row][k], base, kMaxVariables - 1) - base;
      raw.n = std::max(raw.n, column + 1);
      raw.entries.push_back(
          {row, column,
           static_cast<Symbol>(table.InRange(row, "a label", table[row][k + 1], 0, 255))});
    }
  }
  return raw;
}

NumberTable UpperHalf(const NumberTable& table) {
  return table.Rewritten([&](int row, std::vector<int>& cells) {
    if (2 * row >= table.rows()) cells.clear();
  });
}

RawMatrix ReadTwoTables(const NumberTable& table) {
  const int base = CountsFromZero(UpperHalf(table), 0, 0) ? 0 : 1;
  RawMatrix raw{.dialect = absl::StrFormat("rows of columns from %d, then rows of labels,", base),
                .checks = table.rows() / 2,
                .q = 0};
  for (int check = 0; check < raw.checks; ++check) {
    for (int k = 0; k < table.width(check); ++k) {
      if (table[check][k] < base) continue;
      raw.n = std::max(raw.n, table[check][k] - base + 1);
      raw.entries.push_back(
          {check, table[check][k] - base, static_cast<Symbol>(table[raw.checks + check][k])});
    }
  }
  return raw;
}

}  // namespace

bool LooksLikeTwoTables(const NumberTable& table, int q) {
  const int half = table.rows() / 2;
  const std::vector<Surroundings::Section>& sections = table.around().sections;
  if (q <= 2 || q > 256 || table.rows() != 2 * half || sections.size() != 2 ||
      sections[1].row != half)
    return false;
  for (int row = 0; row < half; ++row) {
    const auto [least, most] = std::ranges::minmax(table[half + row]);
    if (table.width(row) != table.width(half + row) || least < 0 || most >= q) return false;
  }
  const NumberTable columns = UpperHalf(table);
  return CountHeaderLines(columns) == 0 && ListingOf(columns) == Listing::kRows;
}

bool LooksLikeLabelledRows(const NumberTable& table) {
  return table.width(0) == 3 && table.width(1) == table[0][0] && table.width(2) == table[0][1];
}

bool LooksLikeBarePairs(const NumberTable& table, int q) {
  for (int row = 0; row < table.rows(); ++row) {
    if (table.width(row) % 2 != 0) return false;
    std::set<int> columns;
    for (int k = 0; k < table.width(row); k += 2) {
      const int label = table[row][k + 1];
      if (table[row][k] < 0 || !columns.insert(table[row][k]).second || label < 0 || label >= q)
        return false;
    }
  }
  return true;
}

RawMatrix ParseLabelledRows(const NumberTable& table, const ReadOptions& options) {
  if (LooksLikeTwoTables(table, options.q)) return ReadTwoTables(table);
  if (table.width(0) % 2 == 0) return ReadBarePairs(table, options);
  table.RequireWidth(0, 3, "n, m and q");
  RawMatrix raw{.n = table.InRange(0, "the number of columns", table[0][0], 1, kMaxVariables),
                .checks = table.InRange(0, "the number of checks", table[0][1], 1, kMaxChecks),
                .q = table.InRange(0, "the field size", table[0][2], 3, 256)};
  table.RequireWidth(1, raw.n, "column weights");
  table.RequireWidth(2, raw.checks, "row weights");
  const bool split = table.width(3) == table[2][0] &&
                     (raw.n == raw.checks || table.rows() != 3 + raw.n + raw.checks);
  (split ? ReadSplit : ReadPaired)(table, raw);

  std::vector<int> weights(raw.n);
  for (const Entry& entry : raw.entries) ++weights[entry.variable];
  const size_t column = std::ranges::mismatch(weights, table[1]).in1 - weights.begin();
  if (column < weights.size())
    table.Fail(1, "column %d has weight %d here, but %d in the rows", column + 1, table[1][column],
               weights[column]);
  return raw;
}

}  // namespace subfloor
