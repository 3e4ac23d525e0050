#include "common/formats/dense.h"

#include <algorithm>

namespace subfloor {

RawMatrix ParseDense(const NumberTable& table, const ReadOptions& options) {
  RawMatrix raw{
      .dialect = "dense matrix",
      .n = table.InRange(0, "the number of columns", table.width(0), 1, kMaxVariables),
      .checks = table.InRange(table.rows(), "the number of rows", table.rows(), 1, kMaxChecks),
      .q = 0};
  raw.exponents = options.q > 2 && std::ranges::count(table.numbers(), -1) > 0;
  const int zero = raw.exponents || options.labels == LabelConvention::kExponent ? -1 : 0;
  for (int row = 0; row < raw.checks; ++row) {
    table.RequireWidth(row, raw.n, "one for each column");
    for (int column = 0; column < raw.n; ++column) {
      const int value = table[row][column];
      if (value != zero)
        raw.entries.push_back(
            {row, column, static_cast<Symbol>(table.InRange(row, "an entry", value, 0, 255))});
    }
  }
  if (zero == 0 && options.q > 2 && options.q <= 4 && options.labels == LabelConvention::kUnknown)
    raw.polynomial = Field(options.q).polynomial();
  return raw;
}

}  // namespace subfloor
