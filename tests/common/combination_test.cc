#include "common/estimate/combination.h"

#include <gtest/gtest.h>
#include <cmath>

#include "common/estimate/curve_points.h"
#include "common/estimate/doubts.h"

namespace subfloor {
namespace {

// A million trials, whose failures add up to `rate`.
TrialsResult TrialsWith(int failures, double rate, bool only_from_largest = false) {
  const double weight = rate * 1e6 / failures;
  return {.trials = 1'000'000,
          .failures = std::vector<WeightedFailure>(
              failures, {.weight = weight,
                         .density = 1 / weight,
                         .density_of_smaller = only_from_largest ? 0 : 1 / weight})};
}

std::vector<LadderRun> RunsWith(int count, const LadderResult& result) {
  return std::vector<LadderRun>(count, {1000, result});
}

// At which one of a million trials carries a quarter of a rate of 1e-9.
constexpr double kThreshold = 4e3;

std::vector<WarningKind> KindsOfDoubt(const TrialsResult& trials,
                                      const std::vector<LadderRun>& runs, double earlier_rate = 0) {
  std::vector<WarningKind> kinds;
  for (const Warning& doubt :
       DoubtsOf(Combination({&trials, 1}, runs, kThreshold, earlier_rate), !runs.empty()))
    kinds.push_back(doubt.kind);
  return kinds;
}

TEST(Combination, ARareHighRunDoesNotWidenWhatTheTrialsOwn) {
  const TrialsResult trials = TrialsWith(400, 1e-9);
  const auto runs = RunsWith(1, {.failures = {{.weight = 1e-6, .density = 4e5}}});
  EXPECT_NEAR(Combination({&trials, 1}, runs, kThreshold).rate().effective_samples, 400, 1);
}

TEST(Combination, AddsOnlyWhatTheTrialsDoNotOwn) {
  const TrialsResult trials = TrialsWith(400, 1e-9);
  const auto runs =
      RunsWith(8, {.failures = {{.weight = 1e-9, .density = 1e6}, {.weight = 5e-10}}});
  const Combination combined({&trials, 1}, runs, kThreshold);
  EXPECT_NEAR(combined.rate().value, 1.5e-9, 1e-15);
  EXPECT_NEAR(combined.rate().of_ladder, 5e-10, 1e-15);
  EXPECT_TRUE(DoubtsOf(combined, true).empty());
}

TEST(Combination, WidensItsIntervalWithTheScatterBetweenRuns) {
  std::vector<LadderRun> runs = RunsWith(8, {.failures = {{.weight = 1e-9}}});
  const Interval alike = Combination({}, runs, HUGE_VAL).WholeInterval();
  for (size_t i = 0; i < runs.size(); ++i)
    runs[i].result.failures[0].weight = i % 2 == 0 ? 0.2e-9 : 1.8e-9;
  const Interval scattered = Combination({}, runs, HUGE_VAL).WholeInterval();
  EXPECT_LT(alike.high, 1.2e-9);
  EXPECT_GT(scattered.high, 1.7e-9);
  EXPECT_LT(scattered.low, 0.5e-9);
}

TEST(Combination, DoubtsAnEstimateWheneverAKindOfFailureMayBeMissing) {
  using Kinds = std::vector<WarningKind>;
  const auto blind = RunsWith(4, {.unresolved = 1e-11});
  EXPECT_EQ(KindsOfDoubt(TrialsWith(400, 1e-9), blind), Kinds{});
  EXPECT_EQ(
      KindsOfDoubt(TrialsWith(400, 1e-9), RunsWith(4, {.unresolved = 1e-7, .collapsed = true})),
      Kinds{WarningKind::kLadderUnsettled});
  EXPECT_EQ(KindsOfDoubt(TrialsWith(400, 1e-9, true), blind),
            Kinds{WarningKind::kLargestClassMatters});
  EXPECT_EQ(KindsOfDoubt(TrialsWith(2, 1e-9), blind), Kinds{WarningKind::kUnreliableWeights});
  EXPECT_EQ(KindsOfDoubt(TrialsWith(400, 1e-9), {}), Kinds{WarningKind::kLadderUnsettled});
  EXPECT_EQ(KindsOfDoubt(TrialsWith(400, 1e-9), blind, 1e-10), Kinds{WarningKind::kStillRising});
  TrialsResult with_stranger = TrialsWith(400, 1e-9);
  with_stranger.failures.push_back({.weight = 1e-2, .density = 1e-3});
  EXPECT_EQ(KindsOfDoubt(with_stranger, blind), Kinds{WarningKind::kMethodsDisagree});
}

TEST(Combination, PutsWhatWasNotMeasuredIntoTheUpperLimit) {
  const auto beyond = [](const TrialsResult& trials, const std::vector<LadderRun>& runs,
                         double earlier_rate = 0) {
    const Combination combined({&trials, 1}, runs, kThreshold, earlier_rate);
    return combined.WholeInterval().high - combined.rate().interval.high;
  };
  TrialsResult trials = TrialsWith(400, 1e-9);
  EXPECT_NEAR(beyond(trials, RunsWith(4, {.unresolved = 2e-9})), 2e-9, 1e-15);
  EXPECT_NEAR(beyond(trials, RunsWith(4, {}), 0.5e-9), 1e-9, 1e-15);
  // A quarter of the rate of this one is counted.
  trials.failures.push_back({.weight = 1e-3, .density = 1e3});
  EXPECT_NEAR(beyond(trials, RunsWith(4, {})), 0.75e-9, 1e-15);
  // A ladder that sees a quarter of the rate vouches for a quarter of the rest.
  EXPECT_NEAR(beyond(trials, RunsWith(64, {.failures = {{.weight = 0.3e-9, .density = 1e6}}})),
              0.56e-9, 0.02e-9);
  EXPECT_EQ(beyond(trials, RunsWith(64, {.failures = {{.weight = 1.3e-9, .density = 1e6}}})), 0);
}

TEST(Combination, LetsNoSingleCollapseSetTheUpperLimit) {
  const TrialsResult trials = TrialsWith(400, 1e-9);
  std::vector<LadderRun> runs = RunsWith(8, {.unresolved = 1e-11});
  runs[3].result = {.unresolved = 1e-3, .collapsed = true};
  EXPECT_NEAR(Combination({&trials, 1}, runs, kThreshold).Unresolved(), 1e-11, 1e-20);
}

// The places and rates of a curve that follows `fer`.
std::vector<std::pair<double, double>> CurveOf(CurvePoints curve, double (*fer)(double)) {
  std::vector<std::pair<double, double>> points;
  while (curve.probing()) curve.Accept(fer(*curve.next()));
  while (curve.next()) {
    const std::vector<double> wave = curve.Wave();
    std::vector<double> rates;
    std::ranges::transform(wave, std::back_inserter(rates), fer);
    const std::vector<bool> needed = curve.AcceptWave(rates);
    for (size_t i = 0; i < wave.size(); ++i) {
      if (needed[i]) points.emplace_back(wave[i], rates[i]);
    }
  }
  return points;
}

TEST(CurvePoints, GoFromTheWaterfallThroughAFloorToTheTarget) {
  const auto in_db = CurveOf({{-100, 100, true}, 2000, 1e-15}, [](double db) {
    return 0.5 * std::erfc(3 * (db - 0.8)) + 1e-5 * std::pow(10.0, -2 * db);
  });
  const auto by_rber = CurveOf({{0, 0.5, false}, 30'000, 1e-15}, [](double rber) {
    return 0.5 * std::erfc((0.003 - rber) / 3e-4) + 1e-6 * std::pow(rber / 0.003, 6);
  });
  for (const auto& points : {in_db, by_rber}) {
    EXPECT_NEAR(std::log10(points.front().second), -1, 0.5);
    EXPECT_NEAR(std::log10(points.back().second), -15.75, 0.75);
    EXPECT_LE(points.size(), 18);
    for (size_t i = 1; i < points.size(); ++i) {
      EXPECT_NEAR(std::log10(points[i - 1].second / points[i].second), 2, 2) << points[i].first;
    }
  }
}

TEST(CurvePoints, DoNotOvershootACurveThatSteepens) {
  const auto points = CurveOf({{-100, 100, true}, 3, 1e-15},
                              [](double db) { return std::erfc(std::pow(10.0, db / 20)) / 2; });
  EXPECT_NEAR(std::log10(points.back().second), -16.5, 1.5);
}

TEST(CurvePoints, AreFewerIfTheWorkIsShort) {
  const auto points = CurveOf({{-100, 100, true}, 2000, 1e-12, 3},
                              [](double db) { return std::pow(10.0, 11 - 3 * db); });
  EXPECT_LE(points.size(), 5);
  EXPECT_LE(points.back().second, 1e-12);
}

TEST(CurvePoints, EndWithTheAxisIfTheRateNeverFalls) {
  EXPECT_EQ(
      CurveOf({{-100, 100, true}, 100, 1e-12}, [](double /*db*/) { return 1.0; }).back().first,
      100);
  EXPECT_EQ(
      CurveOf({{0, 0.5, false}, 100, 1e-12}, [](double /*rber*/) { return 0.0; }).back().first,
      0.5);
}

}  // namespace

}  // namespace subfloor
