#include "common/code/base_matrix.h"

#include <algorithm>

#include <utility>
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

// Such a part has a closed walk that crosses each of its edges equally often in both directions, so
// its shifts cancel whatever they are (Fossorier; Smarandache and Vontobel).
GirthBound GirthBoundOf(const BaseMatrix& base) {
  BaseMatrix turned(base[0].size(), std::vector<int>(base.size()));
  for (size_t row = 0; row < base.size(); ++row) {
    for (size_t column = 0; column < turned.size(); ++column)
      turned[column][row] = base[row][column];
  }
  GirthBound bound;
  const auto lower = [&](bool holds, int girth, const char* part) {
    if (holds && girth < bound.girth) bound = {girth, part};
  };
  for (const BaseMatrix* lines : {&base, &std::as_const(turned)}) {
    for (auto line = lines->begin(); line != lines->end(); ++line) {
      lower(std::ranges::max(*line) > 2, 6, "a triple edge");
      lower(std::ranges::count(*line, 2) > 1, 8, "two double edges side by side");
      for (auto other = lines->begin(); other != line; ++other) {
        int shared = 0;
        bool doubled = false;
        for (size_t i = 0; i < line->size(); ++i) {
          const bool both = (*line)[i] > 0 && (*other)[i] > 0;
          shared += both ? 1 : 0;
          doubled = doubled || (both && (*line)[i] + (*other)[i] > 2);
        }
        lower(shared > 1 && doubled, 10, "a full 2 x 2 part that has a double edge");
        lower(shared > 2, 12, "a full 2 x 3 part");
      }
    }
  }
  return bound;
}

}  // namespace subfloor
