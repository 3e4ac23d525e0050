#include "common/estimate/allocation.h"

#include <gtest/gtest.h>
#include <numeric>
#include "common/estimate/fair_work.h"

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

const DecodingCost kCost{.frame = 1e-4, .iteration = 1e-4, .most_iterations = 20};

TEST(Allocation, ReturnsToAClassThatFailedLightlyInFewTrials) {
  // The main cause, a suspect, and one like it that never failed.
  const ListedClasses listed = {
      {{.a = 6, .b = 4}, 16}, {{.a = 6, .b = 5}, 16}, {{.a = 7, .b = 5}, 16}};
  Allocation allocation(listed, {}, kCost);
  for (int round = 0; round < 5; ++round) {
    allocation.Learn(std::vector{RoundOf({{100, 1e-9}, {3, 1e-17}, {5, 0}})});
    allocation.Allocate({}, {});
  }
  EXPECT_GT(ShareOf(allocation, 0), 0.85);
  EXPECT_GT(ShareOf(allocation, 1), ShareOf(allocation, 2));
  EXPECT_GT(ShareOf(allocation, 2), 0.01);
}

TEST(Allocation, TriesALargeSetAsMuchAsASmallOneAndACodewordMore) {
  const Allocation allocation({{{.a = 4, .b = 2}, 100}, {{.a = 18, .b = 2}, 100}, {{.a = 19}, 100}},
                              {}, kCost);
  EXPECT_EQ(ShareOf(allocation, 0), ShareOf(allocation, 1));
  EXPECT_GT(ShareOf(allocation, 2), ShareOf(allocation, 0));
}

TEST(Allocation, GivesTrialsToTheSizesThatWereJustFedBack) {
  Allocation allocation({{{.a = 6, .b = 4}, 16}}, {}, kCost);
  for (int round = 0; round < 5; ++round) allocation.Learn(std::vector{RoundOf({{100, 1e-9}})});
  allocation.Allocate({{{.a = 9}, 5}, {{.a = 12}, 5}}, {{{.a = 12}, 1e-9}});
  ASSERT_EQ(allocation.proposal().allocation.size(), 3 * kTilts.size());
  EXPECT_GT(ShareOf(allocation, 2), ShareOf(allocation, 1) + 0.15);
  allocation.Allocate({{{.a = 12}, 5}}, {});
  EXPECT_EQ(allocation.proposal().allocation.size(), 2 * kTilts.size());
}

TEST(Allocation, GoesOnLookingWithAPartOfTheTimeHoweverSlowTheKnownFailuresAre) {
  Allocation allocation({{{.a = 4, .b = 1}, 32}, {{.a = 6, .b = 1}, 32}}, {},
                        {.frame = 1e-5, .iteration = 1e-5, .most_iterations = 1000});
  TrialsResult round = RoundOf({{100, 1e-9}, {100, 0}});
  for (size_t t = 0; t < kTilts.size(); ++t) round.components[t].iterations *= 100;
  for (int i = 0; i < 5; ++i) {
    allocation.Learn(std::vector{round});
    allocation.Allocate({}, {});
  }
  const double looking = ShareOf(allocation, 1) * 11e-5 / allocation.SecondsInTrial();
  EXPECT_GT(looking, 0.01);
  EXPECT_LT(looking, 1.0 / 3);
  EXPECT_GT(ShareOf(allocation, 1), ShareOf(allocation, 0));
}

TEST(WorkForRatio, GivesTheNarrowestRatioOfAllDivisions) {
  const std::vector wanted = {20.0, 500.0};
  const auto variance = [&](double first) { return wanted[0] / first + wanted[1] / (60 - first); };
  const double first = WorkForRatio(60, wanted, wanted[0]);
  EXPECT_DOUBLE_EQ(first + WorkForRatio(60, wanted, wanted[1]), 60);
  for (int other = 1; other < 60; ++other) EXPECT_LE(variance(first), variance(other) + 1e-9);
  EXPECT_EQ(WorkForRatio(60, std::vector{20.0, HUGE_VAL}, HUGE_VAL), 40);
}

TEST(FairWork, LeavesWhatOnePointDoesNotWantToTheOthers) {
  EXPECT_EQ(FairWork(90, std::vector{HUGE_VAL, 10.0, 50.0}), 40);
  EXPECT_EQ(FairWork(90, std::vector{HUGE_VAL, HUGE_VAL, 50.0}), 30);
  EXPECT_EQ(FairWork(90, std::vector{5.0, 10.0}), 85);
  EXPECT_EQ(FairWork(-1, std::vector{5.0}), 0);
}

}  // namespace
}  // namespace subfloor
