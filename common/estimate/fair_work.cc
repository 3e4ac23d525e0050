#include "common/estimate/fair_work.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace subfloor {

double FairWork(double work, std::span<const double> wanted) {
  std::vector<double> sorted(wanted.begin(), wanted.end());
  std::ranges::sort(sorted);
  auto points = static_cast<double>(sorted.size());
  for (const double want : sorted) {
    if (points == 1 || want * points >= work) break;
    work -= want;
    --points;
  }
  return std::max(0.0, work / points);
}

double WorkForRatio(double work, std::span<const double> wanted, double own) {
  double sum = 0;
  double roots = 0;
  for (const double want : wanted) {
    sum += want;
    roots += std::sqrt(want);
  }
  if (sum <= work || std::isinf(sum)) return FairWork(work, wanted);
  return std::max(0.0, work * std::sqrt(own) / roots);
}

}  // namespace subfloor
