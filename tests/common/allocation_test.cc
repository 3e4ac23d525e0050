#include "common/estimate/allocation.h"

#include <gtest/gtest.h>
#include <numeric>

namespace subfloor {
namespace {

// A round in which each class has had this many trials at every tilt, and has failed with this
// weight.
TrialsResult RoundOf(const std::vector<std::pair<uint64_t, double>>& by_class) {
  TrialsResult result;
  for (const auto& [trials, weight] : by_class) {
    result.trials += trials * kTilts.size();
    result.components.insert(result.components.end(), kTilts.size(),
                             {.trials = trials,
                              .iterations = 10 * trials,
                              .weight = weight,
                              .squares = weight * weight});
  }
  return result;
}

double ShareOf(const Allocation& allocation, size_t index) {
  const std::span tilts =
      std::span(allocation.proposal().allocation).subspan(index * kTilts.size(), kTilts.size());
  return std::accumulate(tilts.begin(), tilts.end(), 0.0);
}

TEST(Allocation, ReturnsToAClassThatFailedLightlyInFewTrials) {
  // The main cause, a suspect, one like it that never failed, and one that is far larger.
  const std::map<SetClass, uint64_t> listed = {{{.a = 6, .b = 4}, 3},
                                               {{.a = 6, .b = 5}, 16},
                                               {{.a = 7, .b = 5}, 16},
                                               {{.a = 12, .b = 8}, 16}};
  Allocation allocation(listed, {}, {.frame = 1e-4, .iteration = 1e-4, .most_iterations = 50});
  allocation.Learn(std::vector{RoundOf({{100, 1e-9}, {3, 1e-17}, {5, 0}, {5, 1e-17}})});
  EXPECT_EQ(allocation.CountUntried(), 0) << "it has had no round to catch up in";
  allocation.Learn(std::vector{RoundOf({{100, 1e-9}, {3, 1e-17}, {5, 0}, {5, 1e-17}})});
  EXPECT_EQ(allocation.CountUntried(), 1);
  EXPECT_GT(ShareOf(allocation, 1), 0.4);
  EXPECT_LT(ShareOf(allocation, 2) + ShareOf(allocation, 3), 0.1);
  allocation.Learn(std::vector{RoundOf({{100, 1e-9}, {50, 1e-17}, {5, 0}, {5, 1e-17}})});
  EXPECT_EQ(allocation.CountUntried(), 0);
  EXPECT_GT(ShareOf(allocation, 0), 0.85);
}

}  // namespace
}  // namespace subfloor
