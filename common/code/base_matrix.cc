#include "common/code/base_matrix.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"

namespace subfloor {

BaseMatrix BaseMatrixOf(const std::vector<std::string>& rows) {
  if (rows.empty() || rows.size() > kMaxBaseSize)
    Refuse("base: has %d rows, and must have 1 to %d", rows.size(), kMaxBaseSize);
  BaseMatrix base;
  for (const std::string& row : rows) {
    base.push_back(ParseIntegerList(row, "base", 0, kMaxParallelEdges));
    if (base.back().size() != base[0].size()) {
      Refuse("base: row %d has %d entries, and the first has %d; write rows as 1/2/0,1/1/1",
             base.size(), base.back().size(), base[0].size());
    }
    if (std::ranges::count(base.back(), 0) == std::ssize(base.back()))
      Refuse("base: row %d has no edge", base.size());
  }
  if (base[0].size() > kMaxBaseSize)
    Refuse("base: has %d columns, and the limit is %d", base[0].size(), kMaxBaseSize);
  for (size_t column = 0; column < base[0].size(); ++column) {
    if (std::ranges::all_of(base, [&](const std::vector<int>& row) { return row[column] == 0; }))
      Refuse("base: column %d has no edge", column + 1);
  }
  return base;
}

}  // namespace subfloor
