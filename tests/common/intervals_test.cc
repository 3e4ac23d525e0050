#include "common/stats/intervals.h"

#include "common/seeded_random.h"
#include "common/stats/tally.h"
#include "common/stats/weights.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

TEST(RateInterval, MatchesClosedFormsAndTables) {
  EXPECT_EQ(RateInterval(0, 1000).low, 0);
  EXPECT_NEAR(RateInterval(0, 1000).high, 1 - std::pow(0.025, 1e-3), 1e-12);
  EXPECT_NEAR(RateInterval(50, 50).low, std::pow(0.025, 1.0 / 50), 1e-12);
  EXPECT_EQ(RateInterval(50, 50).high, 1);
  // The Poisson limits for 100 events.
  EXPECT_NEAR(RateInterval(100, 1'000'000'000'000).low * 1e12, 81.36, 0.01);
  EXPECT_NEAR(RateInterval(100, 1'000'000'000'000).high * 1e12, 121.63, 0.01);
}

TEST(Intervals, CoverTheTruthAboutAsOftenAsTheySay) {
  constexpr int kRuns = 1000;
  constexpr int kTrials = 2000;
  SeededRandom random(1);
  int ratio_covered = 0;
  int mean_covered = 0;
  for (int run = 0; run < kRuns; ++run) {
    int often = 0;
    int seldom = 0;
    double sum = 0;
    double squares = 0;
    double largest = 0;
    for (int trial = 0; trial < kTrials; ++trial) {
      seldom += random.Unit() < 0.01 ? 1 : 0;
      if (random.Unit() >= 0.03) continue;
      ++often;
      const double weight = -std::log(1 - random.Unit());
      sum += weight;
      largest = std::max(largest, weight);
      squares += weight * weight;
    }
    const Interval ratio = RatioInterval(often, kTrials, seldom, kTrials);
    const Interval mean = WeightedInterval(sum, squares, largest, kTrials);
    ratio_covered += ratio.low <= 3 && 3 <= ratio.high ? 1 : 0;
    mean_covered += mean.low <= 0.03 && 0.03 <= mean.high ? 1 : 0;
  }
  EXPECT_NEAR(ratio_covered, 0.96 * kRuns, 0.03 * kRuns);
  EXPECT_NEAR(mean_covered, 0.96 * kRuns, 0.03 * kRuns);
}

TEST(RatioInterval, InheritsWhatWidenedEitherInterval) {
  const Interval ratio = RatioInterval(6e-9, {3e-9, 60e-9}, 2e-9, {2e-9, 2e-9});
  EXPECT_NEAR(ratio.low, 1.5, 1e-9);
  EXPECT_NEAR(ratio.high, 30, 1e-9);
  EXPECT_NEAR(RatioInterval(6e-9, {6e-9, 6e-9}, 2e-9, {2e-9, 20e-9}).low, 0.3, 1e-9);
}

TEST(RatioInterval, CoversTheTrueRatioOfUnequalWeights) {
  constexpr int kRuns = 1000;
  constexpr int kTrials = 2000;
  SeededRandom random(2);
  const auto sample = [&](double chance, double mean_weight) {
    Weights weights;
    for (int trial = 0; trial < kTrials; ++trial) {
      if (random.Unit() < chance) weights.Add(-mean_weight * std::log(1 - random.Unit()));
    }
    return weights;
  };
  int covered = 0;
  for (int run = 0; run < kRuns; ++run) {
    const Weights first = sample(0.06, 1e-6);
    const Weights second = sample(0.03, 1e-8);
    const Interval ratio = RatioInterval(first.sum / kTrials, first.MeanInterval(kTrials),
                                         second.sum / kTrials, second.MeanInterval(kTrials));
    covered += ratio.low <= 200 && 200 <= ratio.high ? 1 : 0;
  }
  EXPECT_NEAR(covered, 0.96 * kRuns, 0.03 * kRuns);
}

TEST(Tally, KeepsCountsExactAndExamplesCapped) {
  const SetClass set{SetKind::kElementary, 4, 4, 4, 6, 0};
  Tally block{.frames = 400, .frame_errors = 400, .profile = {{set, 300}, {SetClass{}, 100}}};
  for (uint64_t frame = 0; frame < 400; ++frame) {
    block.AddExample({frame, 50, {frame % 4 == 0 ? SetClass{} : set, {}}});
  }
  Tally total;
  for (int i = 0; i < 5; ++i) total.Append(block);
  EXPECT_EQ(total.profile[set], 1500);
  EXPECT_EQ(total.examples.size(), kMaxExamplesOfClass + kMaxExamplesNotConverged);
}

}  // namespace
}  // namespace subfloor
