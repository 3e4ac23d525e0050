#include <gtest/gtest.h>
#include <numeric>

#include "common/code/layers.h"
#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "common/tune/stages.h"

namespace subfloor {
namespace {

TEST(Layers, AreTheBlockRowsOfTheStandards) {
  struct Row {
    const char* recipe;
    size_t layers;
    size_t in_first;
    int stride;
  };
  // The second 5G code has fillers, and its last block row is cut.
  for (const auto& [recipe, count, in_first, stride] :
       {Row{"wimax:n=576,rate=3/4B", 6, 24, 1}, Row{"nr:k=8448,n=12672", 13, 384, 1},
        Row{"nr:k=1000,n=2000", 12, 104, 1}, Row{"dvbs2:n=16200,rate=8/9", 5, 360, 5},
        Row{"ethernet", 6, 64, 1}}) {
    const Code code = BuildRecipe(recipe);
    const std::vector<std::vector<int>> layers = LayersOf(code);
    ASSERT_EQ(layers.size(), count) << recipe;
    ASSERT_EQ(layers[0].size(), in_first) << recipe;
    EXPECT_EQ(layers[0].back(), stride * (in_first - 1)) << recipe;
    std::vector<int> checks;
    for (const std::vector<int>& layer : layers)
      checks.insert(checks.end(), layer.begin(), layer.end());
    std::ranges::sort(checks);
    std::vector<int> all(code.checks());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(checks, all) << recipe;
  }
}

TEST(SettingsSpace, GivesOnlyDecodersThatItsWordsCanHold) {
  const Code code = BuildRecipe("wimax:n=576,rate=3/4B");
  const DecoderSettings given{Algorithm::kMinSum, Schedule::kLayered, 20, {{3, 1}}, 0.5, 0.8};
  const SettingsSpace space(code, given, BinarySymmetric(0.005));
  std::vector<double> point = space.Origin().mean;
  EXPECT_EQ(space.At(point).decoder.scale, 0.8);
  EXPECT_TRUE(space.At(point).llr_table.empty());
  SeededRandom random(1);
  for (int trial = 0; trial < 300; ++trial) {
    for (size_t i = 0; i < point.size(); ++i)
      point[i] = space.first_spread(i) * (trial % 30) * (2 * random.Unit() - 1);
    const auto [decoder, llr_scale, table] = space.At(point);
    ASSERT_NO_THROW(CheckDecoder(decoder, code));
    for (const double llr : table) EXPECT_EQ(llr, 0.5 * given.fixed->Quantise(llr));
    EXPECT_TRUE(table.empty() || table[0] == -table[1]);
    int changes = 0;
    for (size_t i = 0; i < 20 && trial % 30 > 0; ++i) {
      for (const double factor :
           {decoder.ScaleAt(i), decoder.UnsatisfiedScaleAt(i), decoder.ChannelWeightAt(i)})
        EXPECT_EQ(std::fmod(16 * factor, 1), 0);
      changes += decoder.ScaleAt(i) != decoder.ScaleAt(i + 1) ? 1 : 0;
    }
    EXPECT_LE(changes, 5);
  }
}

TEST(ChoiceOfRound, PassesOverWhatDoesNotPayOrLosesTheWaterfall) {
  const auto rate = [](double fer) { return MeasuredRate{fer, {fer / 1.1, fer * 1.1}}; };
  std::vector<Tried> rounds = {{0, rate(1e-7)}, {1, rate(0.95e-7)}, {2, rate(1e-9), false}};
  EXPECT_EQ(ChooseRound(rate(1e-6), rounds), 0);
  EXPECT_EQ(ChooseRound(rate(1e-7), rounds), std::nullopt);
  rounds.insert(rounds.end(),
                {{2, rate(2e-8)}, {2, rate(2.1e-8)}, {2, rate(5e-8)}, {2, rate(1e-9), false}});
  EXPECT_EQ(ChooseRound(rate(1e-6), rounds), 4);
}

TEST(ChoiceOfRound, GoesBackAfterASetback) {
  const auto rate = [](double fer) { return MeasuredRate{fer, {fer / 1.1, fer * 1.1}}; };
  std::vector<Tried> rounds = {{0, rate(2e-6)}};
  EXPECT_EQ(RoundToGoOnFrom(rate(1e-6), rounds), std::nullopt);
  rounds.insert(rounds.end(), {{0, rate(1e-7)}, {1, rate(1e-6)}});
  EXPECT_EQ(RoundToGoOnFrom(rate(1e-6), rounds), 1);
  // A round that wins the waterfall back may lose some of the floor.
  rounds.insert(rounds.end(), {{2, rate(1e-9), false}, {2, rate(5e-8)}});
  EXPECT_EQ(RoundToGoOnFrom(rate(1e-6), rounds), 4);
}

TEST(PairedRatio, HoldsTheTrueRatioNineteenTimesInTwenty) {
  SeededRandom random(2);
  for (const auto& [both, only_first, only_second] :
       {std::array{0.1, 0.02, 0.005}, {0.02, 0.001, 0.002}, {0.01, 0.03, 0.01}}) {
    constexpr int kRuns = 1000;
    int held = 0;
    for (int run = 0; run < kRuns; ++run) {
      std::array<uint64_t, 3> counts{};
      for (int trial = 0; trial < 2000; ++trial) {
        const double drawn = random.Unit() - both;
        if (drawn < only_first + only_second)
          ++counts[drawn < 0 ? 0 : (drawn < only_first ? 1 : 2)];
      }
      const Interval interval =
          PairedRatioInterval(counts[0] + counts[1], counts[0] + counts[2], counts[0]);
      const double truth = (both + only_first) / (both + only_second);
      held += interval.low <= truth && truth <= interval.high ? 1 : 0;
    }
    EXPECT_GT(held, 0.93 * kRuns);
    EXPECT_LT(held, 0.995 * kRuns);
  }
}

}  // namespace
}  // namespace subfloor
