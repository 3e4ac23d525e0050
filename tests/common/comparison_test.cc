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

TEST(Verdict, NeedsAGainWhoseIntervalLeavesOutOne) {
  const MeasuredRate three_samples{
      .fer = 3.9e-8, .interval = {0.8e-8, 11e-8}, .effective_samples = 3};
  EXPECT_EQ(VerdictOf(Estimated(2.5e-8), three_samples, {}, {}), Verdict::kUndecided);
  EXPECT_EQ(VerdictOf(Estimated(2.5e-8), Estimated(3.9e-8), {}, {}), Verdict::kWorse);
  EXPECT_EQ(VerdictOf(Estimated(3.9e-8), Estimated(2.5e-8), {}, {}), Verdict::kBetter);
  EXPECT_EQ(VerdictOf(Estimated(2.5e-8), Estimated(2.2e-8), {}, {}), Verdict::kUndecided);
}

TEST(Verdict, NeverGoesToALowerBound) {
  EXPECT_EQ(VerdictOf(Estimated(1e-8), Estimated(1e-12, false), {}, {}), Verdict::kUndecided);
  EXPECT_EQ(VerdictOf(Estimated(1e-12, false), Estimated(1e-8), {}, {}), Verdict::kUndecided);
  EXPECT_EQ(VerdictOf(Estimated(1e-8, false), Estimated(1e-12), {}, {}), Verdict::kBetter);
  EXPECT_EQ(VerdictOf(Estimated(1e-12), Estimated(1e-8, false), {}, {}), Verdict::kWorse);
}

TEST(Verdict, BelievesThePlainSimulationsBesideTheEstimates) {
  const MeasuredRate none{.interval = {0, 3.7e-5}, .frames = 100'000};
  const MeasuredRate many{
      .fer = 5e-4, .interval = {3.7e-4, 6.6e-4}, .frames = 100'000, .errors = 50};
  EXPECT_EQ(VerdictOf(Estimated(1e-8), Estimated(1e-10), none, many), Verdict::kWorse);
  EXPECT_EQ(VerdictOf(Estimated(5e-4), Estimated(1e-10, false), many, none), Verdict::kBetter);
  EXPECT_EQ(VerdictOf(Estimated(1e-8), Estimated(1e-8), none, none), Verdict::kUndecided);
}

TEST(PrecisionToSettle, WouldTellTheRatesApart) {
  const auto within = [](double fer, double precision) {
    return MeasuredRate{.fer = fer,
                        .interval = {fer / (1 + precision), fer * (1 + precision)},
                        .effective_samples = 100};
  };
  for (const double gain : {1.12, 1.2, 1.3}) {
    const double precision = PrecisionToSettle(Estimated(gain * 1e-9), Estimated(1e-9), 0.2);
    EXPECT_EQ(VerdictOf(within(gain * 1e-9, precision), within(1e-9, precision), {}, {}),
              Verdict::kBetter);
  }
  EXPECT_EQ(PrecisionToSettle(Estimated(1e-9), Estimated(1e-9), 0.2), 0.05);
  EXPECT_EQ(PrecisionToSettle(Estimated(1e-7), Estimated(1e-9), 0.2), 0.2);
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
