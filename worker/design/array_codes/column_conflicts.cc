#include "worker/design/array_codes/column_conflicts.h"

#include <algorithm>

#include "common/input_error.h"

namespace subfloor {
namespace {

// A rough limit on the memory of the conflicts, and on the time that a search takes to walk them.
constexpr int64_t kMaxConflicts = 4'000'000;

}  // namespace

Conflicts::Conflicts(int columns, std::vector<std::vector<int>> conflicts)
    : members_(std::move(conflicts)), of_column_(columns) {
  for (std::vector<int>& members : members_) {
    std::ranges::sort(members);
    members.erase(std::unique(members.begin(), members.end()), members.end());
  }
  std::ranges::sort(members_);
  members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
  for (int conflict = 0; conflict < size(); ++conflict) {
    for (const int column : members_[conflict]) of_column_[column].push_back(conflict);
  }
}

Conflicts ColumnConflicts(const std::vector<Target>& targets, const std::vector<int>& rows, int p) {
  int64_t count = 0;
  for (const Target& target : targets) count += CountCopies(target, rows, p) / p;
  if (count > kMaxConflicts) {
    Refuse(
        "the sets to avoid lie on %d groups of columns, and the limit is %d; lower p, max_a or "
        "max_b",
        count, kMaxConflicts);
  }
  std::vector<std::vector<int>> conflicts;
  for (const Target& target : targets) {
    for (const RowLabelling& labelling : target.labellings) {
      VisitBlockCopies(target, labelling, rows, p,
                       [&](const std::vector<int>& columns) { conflicts.push_back(columns); });
    }
  }
  return {p, std::move(conflicts)};
}

}  // namespace subfloor
