#include "common/formats/dialects/dense.h"
#include "common/arrays/npy.h"
#include "common/formats/dialects/grid.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <algorithm>

namespace subfloor {

RawMatrix ParseDense(const NumberTable& whole, const ReadOptions& options) {
  std::optional<SizedGrid> sized = SizedGridOf(whole);
  const NumberTable table = sized ? std::move(sized->grid) : GridOf(whole, options);
  RawMatrix raw{
      .dialect = "dense matrix",
      .n = table.InRange(0, "the number of columns", table.width(0), 1, kMaxVariables),
      .checks = table.InRange(table.rows(), "the number of rows", table.rows(), 1, kMaxChecks),
      .q = 0};
  raw.exponents = options.q > 2 && std::ranges::count(table.numbers(), -1) > 0;
  const int zero = raw.exponents || options.labels == LabelConvention::kExponent ? -1 : 0;
  CheckBlanks(table, zero);
  if (!table.plain()) raw.dialect += " with empty cells for zeros";
  for (int row = 0; row < raw.checks; ++row) {
    for (int column = 0; column < raw.n; ++column) {
      const int value = table[row][column];
      if (table.Terms(table[row][column]).size() > 1)
        table.Fail(row, "cell %d has several numbers; add --circulant if they are shifts",
                   column + 1);
      if (value != zero && value != NumberTable::kBlank)
        raw.entries.push_back(
            {row, column, static_cast<Symbol>(table.InRange(row, "an entry", value, 0, 255))});
    }
  }
  if (zero == 0 && options.q > 2 && options.q <= 4 && options.labels == LabelConvention::kUnknown)
    raw.polynomial = Field(options.q).polynomial();
  return raw;
}

std::string FormatDense(const Code& code, std::string_view name) {
  const auto n = static_cast<size_t>(code.n());
  if (n * code.checks() > kMaxArrayNumbers) {
    Refuse(
        "the matrix has more than the limit of %d entries for a dense file; write .alist or .mtx",
        kMaxArrayNumbers);
  }
  if (name.ends_with(".npy")) {
    NumericArray array{static_cast<size_t>(code.checks()), n,
                       std::vector<double>(n * code.checks())};
    for (const Entry& entry : code.Entries())
      array.values[entry.check * n + entry.variable] = entry.label;
    return FormatNpy(array, true);
  }
  const bool json = name.ends_with(".json");
  const char* separator = json || name.ends_with(".csv") ? "," : " ";
  std::string text = json ? "[\n" : "";
  for (int check = 0; check < code.checks(); ++check) {
    std::vector<int> row(n);
    for (int edge = code.first_edge(check); edge < code.end_edge(check); ++edge)
      row[code.variable(edge)] = code.label(edge);
    const std::string cells = absl::StrJoin(row, separator);
    text += json ? absl::StrCat("[", cells, check + 1 < code.checks() ? "],\n" : "]\n]\n")
                 : cells + "\n";
  }
  return text;
}

}  // namespace subfloor
