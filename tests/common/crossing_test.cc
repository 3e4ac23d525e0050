#include "common/estimate/crossing.h"

#include <gtest/gtest.h>
#include <cmath>
#include <functional>
#include <random>

#include "common/estimate/curve_points.h"

namespace subfloor {
namespace {

using Measurer = std::function<MeasuredRate(double value, double precision)>;

// Rates that scatter about `fer` as their intervals say.
Measurer Scattering(double (*fer)(double), std::mt19937& random) {
  return [fer, &random](double value, double precision) {
    const double deviation = std::log1p(precision) / 1.96;
    const double rate = fer(value) * std::exp(std::normal_distribution(0.0, deviation)(random));
    return MeasuredRate{.fer = rate, .interval = {rate / (1 + precision), rate * (1 + precision)}};
  };
}

CrossingSearch::Crossing Cross(Axis axis, double target, const Measurer& measure) {
  constexpr int kBits = 2000;
  CrossingSearch search(axis, kBits, target, 0.2);
  for (CurvePoints curve(axis, kBits, target); curve.next();) {
    const MeasuredRate rate = measure(*curve.next(), 0.5);
    if (!curve.probing()) search.Add(*curve.next(), rate);
    curve.Accept(rate.fer);
  }
  while (const auto aim = search.Next()) search.Accept(*aim, measure(*aim, 0.2));
  return search.crossing();
}

double FloorInDb(double db) {
  return std::min(1.0, 0.5 * std::erfc(3 * (db - 0.8)) + 1e-5 * std::pow(10.0, -db));
}

double FloorByRber(double rber) {
  return std::min(1.0, 0.5 * std::erfc((0.003 - rber) / 3e-4) + 1e-6 * std::pow(rber / 0.003, 6));
}

double Flat(double db) { return 1 / (1 + std::pow(10.0, 0.15 * db + 1)); }

TEST(Crossing, LiesBetweenItsLimitsInWaterfallsBendsAndFloors) {
  std::mt19937 random(1);
  int runs = 0;
  int covered = 0;
  int tight = 0;
  int close = 0;
  for (const auto& [axis, fer] :
       {std::pair(Axis{-100, 100, true}, &FloorInDb), std::pair(Axis{0, 0.5, false}, &FloorByRber),
        std::pair(Axis{-100, 300, true}, &Flat)}) {
    for (const double target : {0.5, 0.1, 1e-2, 1e-4, 1e-6, 3e-7, 1e-7, 1e-9, 1e-15, 1e-30}) {
      for (int run = 0; run < 50; ++run, ++runs) {
        const auto [noisier, cleaner, value] = Cross(axis, target, Scattering(fer, random));
        ASSERT_TRUE(noisier && cleaner && value) << target;
        ASSERT_LE((*value - *noisier) * (*value - *cleaner), 0);
        covered += fer(*noisier) > target && fer(*cleaner) < target ? 1 : 0;
        tight += fer(*noisier) / fer(*cleaner) < std::pow(1.2, 8) ? 1 : 0;
        close += std::abs(std::log(fer(*value) / target)) < std::log(1.25) ? 1 : 0;
      }
    }
  }
  EXPECT_GE(covered, 0.95 * runs);
  EXPECT_GE(tight, 0.95 * runs);
  EXPECT_GE(close, 0.9 * runs);
}

TEST(Crossing, TakesNoLowerBoundForProofThatTheRateIsReached) {
  std::mt19937 random(1);
  const auto [noisier, cleaner, value] =
      Cross({-100, 100, true}, 1e-9, [&](double db, double precision) {
        MeasuredRate rate = Scattering(FloorInDb, random)(db, precision);
        rate.lower_bound = rate.fer < 1e-7;
        return rate;
      });
  EXPECT_FALSE(cleaner || value);
  EXPECT_GT(FloorInDb(noisier.value()), 1e-9);
}

TEST(Crossing, HasOneLimitIfTheAxisEndsFirst) {
  std::mt19937 random(1);
  const auto never = Cross({-100, 5, true}, 1e-15, Scattering(FloorInDb, random));
  EXPECT_EQ(never.noisier, 5);
  EXPECT_FALSE(never.cleaner || never.value);
  const auto always = Cross({4, 100, true}, 1e-3, Scattering(FloorInDb, random));
  EXPECT_EQ(always.cleaner, 4);
  EXPECT_FALSE(always.noisier || always.value);
}

TEST(Crossing, ClosesInOnACliff) {
  const auto [noisier, cleaner, value] = Cross({-100, 100, true}, 1e-3, [](double db, double) {
    return db < 2.13 ? MeasuredRate{.fer = 1, .interval = {0.9, 1}}
                     : MeasuredRate{.interval = {0, 1e-6}};
  });
  EXPECT_NEAR(noisier.value(), 2.1, 0.03);
  EXPECT_NEAR(cleaner.value(), 2.16, 0.0301);
  EXPECT_LT(noisier.value(), 2.13);
}

}  // namespace
}  // namespace subfloor
