#include "common/estimate/fair_work.h"

#include <algorithm>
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

}  // namespace subfloor
