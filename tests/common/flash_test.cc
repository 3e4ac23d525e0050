#include "tests/reference/flash.h"

#include "common/channel/nlm.h"
#include "common/stats/normal.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

double InformationWith(const FlashCell& cell, int reads) {
  return MutualInformation(ReadCell(cell, BestThresholds(cell, reads)));
}

TEST(Nlm, HasTheReferenceRawErrorRates) {
  EXPECT_NEAR(RawBitErrorRate(NlmCell(5)), 7.564e-4, 0.5e-7);
  EXPECT_NEAR(RawBitErrorRate(NlmCell(7)), 2.344e-3, 0.5e-6);
  EXPECT_NEAR(RawBitErrorRate(NlmCell(8)), 4.713e-3, 0.5e-6);
  EXPECT_NEAR(StateAtRber(NlmCell, 0, kMaxNlmWear, 2.344e-3), 7, 1e-3);
  EXPECT_TRUE(Refused([] { StateAtRber(NlmCell, 0, kMaxNlmWear, 0.3); }, "range"));
}

TEST(Nlm, HasTheReferenceReads) {
  const std::vector<double> reads = BestThresholds(NlmCell(8), 3);
  EXPECT_NEAR(reads[0], 17.2, 0.05);
  EXPECT_NEAR(reads[1], 152.4, 0.05);
  EXPECT_NEAR(reads[2], 277.3, 0.05);
  EXPECT_NEAR(InformationWith(NlmCell(8), 3), 1.9354, 0.5e-4);
  EXPECT_NEAR(InformationWith(NlmCell(8), 6), 1.9439, 0.5e-4);
}

TEST(Flash, GaussianLevelsCarryThePublishedInformation) {
  const double sigma = std::sqrt(5 / std::pow(10, 1.376));
  FlashCell cell{.low_voltage = -4, .high_voltage = 4};
  for (int level = 0; level < 4; ++level) {
    const double mean = 2 * level - 3;
    cell.levels.push_back({level ^ level >> 1,
                           [=](double v) { return NormalTail((mean - v) / sigma); },
                           [=](double v) { return NormalTail((v - mean) / sigma); }});
  }
  EXPECT_NEAR(InformationWith(cell, 6), 1.885, 0.5e-3);
}

TEST(Nlm, EveryFurtherReadAddsInformation) {
  for (const double wear : {0.0, 10.0}) {
    double before = 0;
    for (const int reads : {1, 2, 3, 4, 7, 9, 30, kMaxReads}) {
      const double information = InformationWith(NlmCell(wear), reads);
      EXPECT_GT(information, before) << reads << " reads at wear " << wear;
      before = information;
    }
    EXPECT_LT(before, 2);
  }
}

TEST(Nlm, ReadProbabilitiesMatchDrawnVoltages) {
  constexpr int kDraws = 1'000'000;
  const std::vector<double> reads = {-100, 0, 40, 120, 160, 200, 260, 290, 330};
  const CellChannel channel = ReadCell(NlmCell(8), reads);
  std::mt19937_64 random(1);
  for (int pattern = 0; pattern < 4; ++pattern) {
    std::vector<int> counts(channel.bins());
    for (int i = 0; i < kDraws; ++i) {
      const double voltage = reference::DrawNlmVoltage(8, pattern, random);
      ++counts[std::lower_bound(reads.begin(), reads.end(), voltage) - reads.begin()];
    }
    for (int bin = 0; bin < channel.bins(); ++bin) {
      EXPECT_TRUE(LikelyCount(counts[bin], kDraws, channel.transition[pattern][bin]))
          << "pattern " << pattern << ", bin " << bin;
    }
  }
}

}  // namespace
}  // namespace subfloor
