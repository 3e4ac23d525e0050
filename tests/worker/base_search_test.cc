#include "worker/threshold/base_search.h"

#include <gtest/gtest.h>
#include <cmath>

namespace subfloor {
namespace {

int WeightOfColumn(const BaseMatrix& base, size_t column) {
  int weight = 0;
  for (const std::vector<int>& row : base) weight += row[column];
  return weight;
}

// Block by block, from row `at` back to `home`.
double WalksHome(const BaseMatrix& base, size_t at, size_t home, int steps) {
  if (steps == 0) return at == home ? 1 : 0;
  double walks = 0;
  for (size_t column = 0; column < base[0].size(); ++column) {
    for (size_t to = 0; to < base.size(); ++to) {
      if (to == at || base[at][column] == 0 || base[to][column] == 0) continue;
      walks +=
          std::pow(0.2, WeightOfColumn(base, column) - 2) * WalksHome(base, to, home, steps - 1);
    }
  }
  return walks;
}

TEST(BaseSearch, TradesTheThresholdForFewerWalksAndKeepsTheShape) {
  for (const BaseShape& shape : PossibleShapes(6, 12, 44)) {
    const BaseSearchPlan plan{shape, 30, 0.05, 7};
    const FoundBase start = SearchLeastThreshold(plan);
    const FoundBase found = SearchFewestWalks(plan, start.base, start.threshold + 0.1);
    EXPECT_LE(found.threshold, start.threshold + 0.102);
    EXPECT_LT(found.light_walks, start.light_walks);
    double walks = 0;
    for (size_t row = 0; row < found.base.size(); ++row)
      walks += WalksHome(found.base, row, row, 4);
    EXPECT_NEAR(found.light_walks / walks, 1, 1e-9);

    int edges = 0;
    for (int column = 0; column < shape.columns; ++column) {
      edges += WeightOfColumn(found.base, column);
      EXPECT_GE(WeightOfColumn(found.base, column), shape.LeastWeightOf(column));
      for (int row = 0; row <= column - shape.first_in_triangle(); ++row)
        EXPECT_EQ(found.base[row][column], row == shape.FirstRowOf(column) ? 1 : 0);
    }
    EXPECT_LE(edges, shape.edges);
  }
}

}  // namespace
}  // namespace subfloor
