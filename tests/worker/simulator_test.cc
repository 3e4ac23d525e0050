#include "worker/simulate/simulator.h"

#include <cfenv>

#include "common/channel/device.h"
#include "common/channel/nlm.h"
#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "common/stats/normal.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"
#include "tests/reference/flash.h"
#include "tests/worker/rates.h"

namespace subfloor {
namespace {

Channel AtEbn0(const Code& code, double db) { return AwgnAt(db, 1 - 1.0 * Rank(code) / code.n()); }

std::vector<std::pair<Code, DecoderSettings>> EveryDecoder() {
  std::vector<std::pair<Code, DecoderSettings>> all;
  for (const Schedule schedule : {Schedule::kFlooding, Schedule::kLayered}) {
    const DecoderSettings sum_product{.schedule = schedule, .iterations = 20};
    for (const char* recipe : {"array:p=7,gamma=3", "array:p=7,gamma=7,q=4",
                               "array:p=5,gamma=3,q=8", "scb:p=3,rows=0/1,q=256"}) {
      all.emplace_back(BuildRecipe(recipe), sum_product);
    }
    all.emplace_back(BuildRecipe("array:p=7,gamma=3"),
                     DecoderSettings{Algorithm::kSoftXor, schedule, 20, {{4, 2}}});
    all.emplace_back(BuildRecipe("array:p=7,gamma=3,q=4"),
                     DecoderSettings{Algorithm::kSumProduct, schedule, 20, {{4, 2}}});
    for (const auto& fixed : std::vector<std::optional<FixedFormat>>{{}, {{4, 2}}, {{7, 3}}}) {
      all.emplace_back(BuildRecipe("array:p=7,gamma=3"),
                       DecoderSettings{Algorithm::kMinSum, schedule, 20, fixed});
    }
  }
  return all;
}

TEST(Simulate, MeetsTheReferenceSumProductRates) {
  const Code array = BuildRecipe("array:p=47,gamma=4");
  EXPECT_TRUE(SameRate(RunFrames(array, AtEbn0(array, 4.4), {}, 15'000), 100, 100 / 3.4e-2));
  EXPECT_TRUE(SameRate(RunFrames(array, AtEbn0(array, 4.8), {}, 150'000), 100, 100 / 6.5e-4));
  const Code gf4 = BuildRecipe("scb:p=37,rows=0-2,columns=0-26,q=4");
  EXPECT_TRUE(SameRate(RunFrames(gf4, AtEbn0(gf4, 4.0), {}, 20'000), 400, 400 / 2.0e-2));
}

// The graph has no cycles, so the decoder is exact and fails when the sum of the signals is wrong.
TEST(Simulate, MeetsTheClosedFormOfARepetitionCode) {
  const Code code = reference::CodeFromRows(2, {{1, 1, 0}, {0, 1, 1}});
  const Tally bsc = RunFrames(code, BinarySymmetric(0.1), {}, 400'000);
  EXPECT_TRUE(LikelyCount(bsc.frame_errors, 400'000, 3 * 0.01 * 0.9 + 0.001));
  const Code pair = reference::CodeFromRows(2, {{1, 1}});
  const Tally awgn = RunFrames(pair, AtEbn0(pair, 5), {}, 400'000);
  EXPECT_TRUE(LikelyCount(awgn.frame_errors, 400'000, NormalTail(std::sqrt(2 * std::sqrt(10)))));
  EXPECT_EQ(awgn.undetected_errors, awgn.frame_errors);
  EXPECT_EQ(awgn.bit_errors, 2 * awgn.frame_errors);
}

// Two points that are decided together act as one with half the noise power.
TEST(Simulate, MeetsTheClosedFormOfATernaryRepetitionCode) {
  for (const int label : {1, 2}) {
    const Tally tally =
        RunFrames(reference::CodeFromRows(3, {{1, label}}), AwgnChannel{0.6}, {}, 400'000);
    EXPECT_TRUE(
        LikelyCount(tally.frame_errors, 400'000, RawTernaryErrorRate({0.6 / std::sqrt(2)})));
    EXPECT_EQ(tally.undetected_errors, tally.frame_errors);
  }
}

TEST(Simulate, SixReadsBeatThreeAtTheSameRber) {
  const FlashCell cell = DeviceCell(ChmmPreset(), 15);
  const Code code = BuildRecipe("qc:gamma=3,kappa=12,z=17,q=4");
  const auto errors = [&](int reads) {
    return RunFrames(code, ReadCell(cell, BestThresholds(cell, reads)), {}, 5000).frame_errors;
  };
  const uint64_t three = errors(3);
  EXPECT_GT(three, 100);
  EXPECT_LT(3 * errors(6), three);
}

TEST(Simulate, AChannelWithoutInformationFailsEveryFrame) {
  OnEveryTarget([] {
    for (const auto& [code, settings] : EveryDecoder()) {
      const Tally tally = RunFrames(code, BinarySymmetric(0.5), settings, 70);
      EXPECT_EQ(tally.frame_errors, 70) << "q = " << code.q();
    }
  });
}

TEST(Simulate, ExtremeChannelsRaiseNoInvalidOperation) {
  for (const auto& [code, settings] : EveryDecoder()) {
    for (const double db : {-100.0, -30.0, 0.0, 8.0, 14.0, 25.0, 100.0}) {
      std::feclearexcept(FE_ALL_EXCEPT);
      const Tally tally = RunFrames(code, AwgnAt(db, 0.5), settings, 100);
      EXPECT_EQ(std::fetestexcept(FE_INVALID), 0) << "q = " << code.q() << " at " << db << " dB";
      // A NaN compares as right, so it would show as a frame decoded against the odds.
      EXPECT_TRUE(db > -30 || tally.frame_errors >= 99) << "q = " << code.q() << " at " << db;
      EXPECT_TRUE(db < 14 || tally.frame_errors == 0) << "q = " << code.q() << " at " << db;
    }
    for (const Channel& clean : {Channel(BinarySymmetric(0)), Channel(BinarySymmetric(1e-300))}) {
      std::feclearexcept(FE_ALL_EXCEPT);
      EXPECT_EQ(RunFrames(code, clean, settings, 100).frame_errors, 0);
      EXPECT_EQ(std::fetestexcept(FE_INVALID), 0);
    }
  }
}

TEST(Simulate, BlocksDoNotDependOnHowTheyAreGrouped) {
  const Code code = BuildRecipe("tanner155:q=4");
  const Experiment experiment{AwgnChannel{0.95}, {}, {3, 4}};
  const auto together = *Simulate(code, experiment, std::vector<uint64_t>{0, 100, 333, 400});
  const Tally alone = Simulate(code, experiment, std::vector<uint64_t>{100, 333})->front();
  ASSERT_GT(alone.frame_errors, 5);
  EXPECT_EQ(together[1].profile, alone.profile);
  EXPECT_EQ(together[1].iterations, alone.iterations);
  EXPECT_EQ(together[1].bit_errors, alone.bit_errors);
  for (const FailedFrame& failure : alone.examples) {
    const FrameTrace trace = TraceFrame(code, experiment, failure.frame);
    ASSERT_TRUE(trace.trap);
    EXPECT_EQ(trace.trap->word, failure.trap.word);
    EXPECT_EQ(trace.iterations.size(), failure.iterations);
  }
}

// What a real controller would give its decoder: for each symbol, the likelihood of each value
// from the bins that its cells were read in.
reference::Beliefs ReadBack(const Code& code, const CellChannel& channel,
                            const std::vector<int>& bins) {
  const int bits = code.field().bits();
  reference::Beliefs beliefs(code.n(), std::vector<double>(code.q()));
  for (int v = 0; v < code.n(); ++v) {
    for (int x = 0; x < code.q(); ++x) {
      for (int cell = v * bits / 2; cell <= (v * bits + bits - 1) / 2; ++cell) {
        double likelihood = 1e-300;
        for (int pattern = 0; pattern < 4; ++pattern) {
          bool fits = true;
          for (int k = 0; k < 2; ++k) {
            const int bit = 2 * cell + k - v * bits;
            fits = fits && (bit < 0 || bit >= bits || (x >> bit & 1) == (pattern >> k & 1));
          }
          if (fits) likelihood += channel.transition[pattern][bins[cell]];
        }
        beliefs[v][x] += std::log(likelihood);
      }
    }
  }
  return beliefs;
}

TEST(Simulate, TheCosetMethodMatchesEncodedRandomWordsOnFlash) {
  constexpr int kFrames = 3000;
  constexpr double kWear = 10;
  const std::vector<double> reads = BestThresholds(NlmCell(kWear), 3);
  const CellChannel channel = ReadCell(NlmCell(kWear), reads);
  const DecoderSettings settings{.iterations = 8};
  std::mt19937_64 random(7);
  for (const char* recipe : {"qc:gamma=3,kappa=10,z=14", "qc:gamma=3,kappa=12,z=16,q=4",
                             "qc:gamma=2,kappa=10,z=10,q=8"}) {
    const Code code = BuildRecipe(recipe);
    const Matrix generator = NullSpace(code.field(), reference::DenseMatrix(code));
    const int bits = code.field().bits();
    int errors = 0;
    for (int frame = 0; frame < kFrames; ++frame) {
      std::vector<Symbol> sent(code.n());
      for (int row = 0; row < generator.rows(); ++row) {
        AddMultiple(code.field(), random() % code.q(), generator.row(row), sent);
      }
      ASSERT_TRUE(reference::IsCodeword(code, sent));
      std::vector<int> bins(code.n() * bits / 2);
      for (int cell = 0; cell < std::ssize(bins); ++cell) {
        const auto bit = [&](int i) { return sent[i / bits] >> i % bits & 1; };
        const double voltage =
            reference::DrawNlmVoltage(kWear, bit(2 * cell) | bit(2 * cell + 1) << 1, random);
        bins[cell] = std::lower_bound(reads.begin(), reads.end(), voltage) - reads.begin();
      }
      reference::Decoder decoder(code, settings, ReadBack(code, channel, bins));
      decoder.Decode();
      errors += decoder.Decisions() != sent ? 1 : 0;
    }
    EXPECT_GT(errors, 200) << recipe;
    EXPECT_TRUE(SameRate(RunFrames(code, channel, settings, 40'000), errors, kFrames)) << recipe;
  }
}

}  // namespace
}  // namespace subfloor
