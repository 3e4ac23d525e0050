#include "worker/design/array_codes/row_selection.h"

#include <algorithm>

#include "worker/design/array_codes/ccm.h"
#include "worker/design/array_codes/rising_lists.h"

namespace subfloor {
namespace {

bool IsLeastOfClass(const std::vector<int>& rows, int p) {
  std::vector<int> image(rows.size());
  for (const int zero : rows) {
    for (const int one : rows) {
      if (one == zero) continue;
      const int64_t scale = InverseModulo((one - zero + p) % p, p);
      std::ranges::transform(rows, image.begin(),
                             [&](int row) { return (row - zero + p) * scale % p; });
      std::ranges::sort(image);
      if (image < rows) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Target> TargetsOf(std::vector<SetShape> shapes) {
  std::vector<Target> targets;
  for (SetShape& shape : shapes) {
    std::vector<RowLabelling> labellings = RowLabellings(shape);
    if (!labellings.empty()) targets.push_back({std::move(shape), std::move(labellings)});
  }
  return targets;
}

int64_t CountCopies(const Target& target, const std::vector<int>& rows, int p) {
  int64_t copies = 0;
  for (const RowLabelling& labelling : target.labellings) {
    int64_t solutions = 0;
    Ccm(target.shape, labelling.groups, rows).VisitSolutions(p, [&](std::span<const int> /*j*/) {
      ++solutions;
      return true;
    });
    copies += solutions * (p - 1) * p * p / std::ssize(labelling.symmetries);
  }
  return copies;
}

void VisitBlockCopies(const Target& target, const RowLabelling& labelling,
                      const std::vector<int>& rows, int p,
                      const std::function<void(const std::vector<int>&)>& visit) {
  std::vector<int> columns(target.shape.a);
  const auto is_lower = [&](const std::vector<int>& symmetry) {
    size_t v = 0;
    while (v < columns.size() && columns[symmetry[v]] == columns[v]) ++v;
    return v < columns.size() && columns[symmetry[v]] < columns[v];
  };
  Ccm(target.shape, labelling.groups, rows).VisitSolutions(p, [&](std::span<const int> solution) {
    for (int scale = 1; scale < p; ++scale) {
      std::ranges::transform(solution, columns.begin(), [&](int j) { return j * scale % p; });
      for (int shift = 0; shift < p; ++shift) {
        if (std::ranges::none_of(labelling.symmetries, is_lower)) visit(columns);
        for (int& column : columns) column = column + 1 == p ? 0 : column + 1;
      }
    }
    return true;
  });
}

int64_t CountSelections(int p, int gamma) { return CountRising(p - 2, gamma - 2); }

void VisitRowClasses(int p, int gamma, int64_t first, int64_t end,
                     const std::function<bool(const std::vector<int>&)>& visit) {
  end = std::min(end, CountSelections(p, gamma));
  for (int64_t number = first; number < end; ++number) {
    const std::vector<int> rows = RisingList(p, gamma, number);
    if (IsLeastOfClass(rows, p) && !visit(rows)) return;
  }
}

}  // namespace subfloor
