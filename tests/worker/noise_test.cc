#include <numeric>

#include "common/channel/nlm.h"
#include "common/stats/normal.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "worker/channel/frame_sampler.h"
#include "worker/channel/outcomes.h"
#include "worker/channel/random/gaussian.h"
#include "worker/channel/random/outcome_source.h"

namespace subfloor {
namespace {

constexpr NoiseKey kKey{11, 12};

// Box-Muller in double precision from the same random words. Counts the refined radii.
std::vector<double> ScalarGaussians(uint64_t frame, size_t count, int& refined) {
  const CounterRandom random(kKey);
  std::vector<int32_t> words(count);
  random.Fill(frame, Stream::kNoise, {reinterpret_cast<uint8_t*>(words.data()), 4 * count});
  std::vector<double> values(count);
  for (size_t at = 0; at < count; at += at % 32 == 15 ? 17 : 1) {
    const int32_t word = words[at] & INT32_MAX;
    double within = 0.5;
    if (word < GaussianSource::kCoarseRadius) {
      within = UnitReal(random.Block(frame, Stream::kNoiseDetail, at)[0]);
      ++refined;
    }
    const double radius = std::sqrt(-2 * std::log((word + within) * 0x1p-31));
    const int32_t turn = words[at + 16];
    const double angle = (turn >> 2) * M_PI * 0x1p-31;
    values[at] = radius * std::cos(angle) * ((turn & 1) != 0 ? -1 : 1);
    values[at + 16] = radius * std::sin(angle);
    if ((turn & 2) != 0) std::swap(values[at], values[at + 16]);
  }
  return values;
}

TEST(Gaussian, EqualsTheScalarFormulaOnEveryTarget) {
  int refined = 0;
  const std::vector<double> expected = ScalarGaussians(3, 1 << 22, refined);
  ASSERT_GT(refined, 0);
  OnEveryTarget([&] {
    AlignedVector<float> values(expected.size());
    GaussianSource(CounterRandom(kKey)).Draw(3, values);
    for (size_t i = 0; i < values.size(); ++i) {
      // A float resolves the smallest radii coarsely.
      ASSERT_NEAR(values[i], expected[i], std::abs(expected[i]) > 0.1 ? 4e-6 : 4e-4) << i;
    }
  });
}

TEST(Gaussian, HasTheRightTailsOnBothSides) {
  constexpr int kFrames = 1 << 13;
  GaussianSource source{CounterRandom(kKey)};
  AlignedVector<float> values(1 << 15);
  std::vector<double> bins(32);  // Half a standard deviation each, from -8.
  for (int frame = 0; frame < kFrames; ++frame) {
    source.Draw(frame, values);
    for (const float z : values) ++bins[static_cast<int>(2 * z + 16)];
  }
  for (int bin = 0; bin < 32; ++bin) {
    const double low = bin / 2.0 - 8;
    EXPECT_TRUE(
        LikelyCount(bins[bin], 1.0 * kFrames * values.size(), NormalBetween(low, low + 0.5)))
        << "from " << low;
  }
}

TEST(AliasTable, KeepsEvenTheRarestOutcomesRate) {
  for (const Outcomes& outcomes :
       {QuantisedOutcomes(AwgnAt(10, 0.9), {4, 2}), QuantisedOutcomes(AwgnAt(6, 0.9), {6, 6}),
        CellOutcomes(ReadCell(NlmCell(1), BestThresholds(NlmCell(1), 6)))}) {
    const AliasTable table(outcomes.probability);
    std::vector<double> rate(table.slots());
    for (int slot = 0; slot < table.slots(); ++slot) {
      const double own = (table.threshold_high[slot] + table.threshold_low[slot] * 0x1p-64) / 256;
      rate[slot] += own / table.slots();
      rate[table.alias[slot]] += (1 - own) / table.slots();
    }
    for (int o = 0; o < table.slots(); ++o) {
      const double wanted = o < outcomes.size() ? outcomes.probability[o] : 0;
      EXPECT_NEAR(rate[o], wanted, 1e-9 * wanted + 1e-22) << o;
    }
  }
}

template <typename Outcome>
void ExpectRates(const std::vector<double>& probability, int frames) {
  OutcomeSource source(CounterRandom(kKey), probability);
  AlignedVector<Outcome> drawn(1 << 14);
  std::vector<double> counts(probability.size());
  for (int frame = 0; frame < frames; ++frame) {
    source.Draw(frame, std::span(drawn));
    for (const Outcome outcome : drawn) ++counts.at(outcome);
  }
  for (size_t o = 0; o < counts.size(); ++o) {
    EXPECT_TRUE(LikelyCount(counts[o], 1.0 * frames * drawn.size(), probability[o])) << o;
  }
}

TEST(OutcomeSource, HasTheRightTails) {
  ExpectRates<uint8_t>(QuantisedOutcomes(AwgnAt(5.6, 0.916), {4, 2}).probability, 8000);
  ExpectRates<uint8_t>({0.5, 0, 1e-7, 3e-6, 1e-4, 0.5 - 1.031e-4}, 8000);
  ExpectRates<uint8_t>(QuantisedOutcomes(AwgnAt(1, 0.5), {4, 4}).probability, 500);
  ExpectRates<uint16_t>(QuantisedOutcomes(AwgnAt(1, 0.5), {4, 5}).probability, 500);
}

TEST(Outcomes, QuantisedAwgnRoundsToTheNearestStep) {
  const AwgnChannel channel{0.8};
  const Outcomes outcomes = QuantisedOutcomes(channel, {3, 1});
  std::vector<double> expected(outcomes.size());
  constexpr double kStep = 1e-5;
  for (int i = -800'000; i < 800'000; ++i) {
    const double z = (i + 0.5) * kStep;
    const double llr = 2 * (1 + channel.sigma * z) / (channel.sigma * channel.sigma);
    expected[std::clamp<int>(std::lround(2 * llr), -7, 7) + 7] +=
        kStep * std::exp(-z * z / 2) / std::sqrt(2 * M_PI);
  }
  for (int o = 0; o < outcomes.size(); ++o) EXPECT_NEAR(outcomes.probability[o], expected[o], 1e-5);
}

// A true likelihood ratio has mean 1 under the word sent, whatever the channel and the field.
TEST(FrameSampler, GivesTrueLikelihoodRatios) {
  const FlashCell cell = NlmCell(10);
  CellChannel noisy = ReadCell(cell, BestThresholds(cell, 5));
  for (std::vector<double>& row : noisy.transition) {
    for (double& p : row) p = 0.3 * p + 0.7 / noisy.bins();
  }
  for (const Channel& channel :
       {Channel(AwgnChannel{3}), Channel(BinarySymmetric(0.35)), Channel(noisy)}) {
    for (const int q : {2, 4, 8, 16}) {
      const InputFormat format(reference::RandomCode(q, 101, 9, 2, 2, 1), {});
      const auto sampler = MakeSampler(channel, format, kKey);
      AlignedVector<float> input(format.bytes() / sizeof(float));
      std::vector<double> means(format.planes);
      double spread = 0;
      constexpr int kFrames = 3000;
      for (int frame = 0; frame < kFrames; ++frame) {
        sampler->Draw(frame);
        sampler->Emit(reinterpret_cast<std::byte*>(input.data()));
        spread += std::abs(input[0] - 1) / kFrames;
        for (int x = 0; x < format.planes; ++x) {
          const float* plane = &input[x * format.stride];
          means[x] += std::accumulate(plane, plane + format.n, 0.0) / format.n / kFrames;
        }
      }
      for (const double mean : means) EXPECT_NEAR(mean, 1, 0.02) << "q = " << q;
      EXPECT_GT(spread, 0.1);
    }
  }
}

}  // namespace
}  // namespace subfloor
