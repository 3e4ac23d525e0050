#pragma once

#include <vector>

#include "worker/design/array_codes/row_selection.h"

namespace subfloor {

// The groups of columns that may not all be kept, because together they hold a set to be avoided.
// The columns to cut are a hitting set of these.
class Conflicts {
 public:
  // Each conflict is a list of numbers below `columns`. Repeats are dropped.
  Conflicts(int columns, std::vector<std::vector<int>> conflicts);

  int columns() const { return static_cast<int>(of_column_.size()); }
  int size() const { return static_cast<int>(members_.size()); }
  const std::vector<int>& members(int conflict) const { return members_[conflict]; }
  const std::vector<int>& of_column(int column) const { return of_column_[column]; }

 private:
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<int>> of_column_;
};

// For the separable code with these rows. Every map j -> s j + t of the columns keeps them. Throws
// InputError if there are too many.
Conflicts ColumnConflicts(const std::vector<Target>& targets, const std::vector<int>& rows, int p);

}  // namespace subfloor
