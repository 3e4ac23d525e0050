#include "common/estimate/comparison.h"

#include <gtest/gtest.h>

namespace subfloor {
namespace {

MeasuredRate Estimated(double fer, bool reliable = true) {
  return {.fer = fer,
          .interval = {0.8 * fer, 1.2 * fer},
          .effective_samples = 100,
          .reliable = reliable};
}

TEST(Gain, HasAnIntervalOnlyIfBothRatesAreReliable) {
  const Gain sound = GainOf(Estimated(1e-9), Estimated(1e-11));
  EXPECT_DOUBLE_EQ(sound.factor, 100);
  ASSERT_TRUE(sound.interval);
  // Two counts of 100 give the log of their ratio a deviation of 0.141.
  EXPECT_NEAR(sound.interval->low, 100 / 1.33, 1);
  EXPECT_NEAR(sound.interval->high, 100 * 1.33, 1);
  EXPECT_FALSE(GainOf(Estimated(1e-9, false), Estimated(1e-11)).interval);
  EXPECT_FALSE(GainOf(Estimated(1e-9), Estimated(1e-11, false)).interval);
}

TEST(Gain, IsBelowOneForAWorseCodeAndABoundIfNothingFailed) {
  EXPECT_LT(GainOf(Estimated(1e-11), Estimated(1e-9)).interval->high, 1);
  const Gain bound = GainOf(Estimated(1e-3), {.interval = {0, 4e-6}, .frames = 1'000'000});
  EXPECT_TRUE(bound.is_bound);
  EXPECT_DOUBLE_EQ(bound.factor, 200);
}

TEST(Contradicts, IsNotRaisedByAStrayFailure) {
  EXPECT_FALSE(Contradicts(1, 100'000, 1e-12));
  EXPECT_FALSE(Contradicts(2, 100'000, 1e-6));
  EXPECT_TRUE(Contradicts(4, 100'000, 1e-6));
}

TEST(RankRates, ALowerBoundWithoutAWarningIsNotClearlyBetter) {
  std::vector<MeasuredRate> rates = {Estimated(1e-12), Estimated(1e-8)};
  EXPECT_TRUE(RankRates(rates)[0].clearly_better);
  rates[0].lower_bound = true;
  EXPECT_FALSE(RankRates(rates)[0].clearly_better);
}

TEST(RankRates, PutsABoundFirstWithoutCallingItClearlyBetter) {
  const std::vector<MeasuredRate> rates = {
      Estimated(1e-8), {.interval = {0, 1}}, Estimated(1e-10), Estimated(1e-12, false)};
  std::vector<std::pair<size_t, bool>> ranking;
  for (const auto& [index, clearly] : RankRates(rates)) ranking.emplace_back(index, clearly);
  EXPECT_EQ(ranking, (decltype(ranking){{1, false}, {3, false}, {2, true}, {0, false}}));
}

}  // namespace

}  // namespace subfloor
