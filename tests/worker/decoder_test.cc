#include "common/code/circulants.h"
#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/worker/recorder.h"

namespace subfloor {
namespace {

// Every decision of every iteration must be the reference's, and the frame must stop when the
// syndrome is zero. In floating point a decision may differ where the reference is within
// `tolerance` of a tie. All targets must agree exactly.
void ExpectAsReference(const Code& code, const DecoderSettings& settings, double sigma, int frames,
                       double tolerance, const std::vector<int>& turns = {}) {
  CheckDecoder(settings, code);
  const Recorder first(code, settings, sigma, frames);
  size_t wrong_decisions = 0;
  for (int frame = 0; frame < frames; ++frame) {
    reference::Decoder decoder(code, settings, first.inputs[frame]);
    decoder.set_turns(turns);
    const std::vector<WrongWord>& trace = first.traces[frame];
    for (int i = 0; i < std::ssize(trace); ++i) {
      decoder.Iterate();
      const std::vector<Symbol> expected = decoder.Decisions();
      std::vector<Symbol> actual(code.n());
      for (const auto& [variable, value] : trace[i]) actual[variable] = value;
      for (int v = 0; v < code.n(); ++v) {
        ASSERT_TRUE(actual[v] == expected[v] || decoder.Margin(v) < tolerance)
            << "frame " << frame << ", iteration " << i + 1 << ", margin " << decoder.Margin(v);
      }
      const bool stops = reference::IsCodeword(code, actual) || i + 1 == settings.iterations;
      ASSERT_EQ(stops, i + 1 == std::ssize(trace));
      wrong_decisions += trace[i].size();
    }
    const bool saturates = settings.fixed && settings.schedule == Schedule::kLayered;
    for (size_t at = 0; at < first.extrinsics[frame].size() && !saturates; at += code.q()) {
      const std::vector<double> expected = decoder.Extrinsic(static_cast<int>(at) / code.q());
      const float* weights = &first.extrinsics[frame][at];
      if (std::abs(expected[1] - expected[0]) > 20 || weights[0] == 0) continue;
      ASSERT_NEAR(std::log(weights[1] / weights[0]), expected[1] - expected[0],
                  1e-4 + 20 * tolerance);
    }
  }
  EXPECT_GT(wrong_decisions, frames);
  OnEveryTarget([&] {
    const Recorder again(code, settings, sigma, frames);
    EXPECT_TRUE(again.inputs == first.inputs);
    EXPECT_TRUE(again.traces == first.traces);
    const Recorder plain(code, settings, sigma, frames, /*with_extrinsics=*/false);
    EXPECT_TRUE(plain.traces == first.traces);
    EXPECT_EQ(plain.delays, first.delays);
  });
}

// An irregular array of circulants with random shifts, with one heavy column.
Code Irregular(int z, int rows, int columns, int heaviest) {
  SeededRandom random(z);
  CirculantArray array{rows, columns, z, {}};
  for (int column = 0; column < columns; ++column) {
    const int degree = column == 0 ? heaviest : std::min(heaviest, 1 + (column + 1) % 5);
    for (int i = 0; i < degree; ++i)
      array.blocks.push_back({(column + i) % rows, column, random.Below(z)});
  }
  return Expand(array);
}

class Decoder : public testing::TestWithParam<Schedule> {
 protected:
  static DecoderSettings MinSum(std::optional<FixedFormat> fixed, double offset, double scale) {
    return {Algorithm::kMinSum, GetParam(), fixed ? 30 : 6, fixed, offset, scale};
  }
  static DecoderSettings SumProduct(std::optional<double> clip = {}) {
    return {.schedule = GetParam(), .iterations = 6, .clip = clip};
  }
  // With empty columns, checks of degree 0 and 1, and heavy columns.
  static Code Ragged(int q) {
    std::vector<Entry> entries = reference::RandomCode(q, 70, 40, 0, 8, 2).Entries();
    entries.push_back({41, 3, 1});
    return {Field(q), 70, 42, entries};
  }
};

TEST_P(Decoder, FixedPointMinSumEqualsItsReferenceBitForBit) {
  const Code array = BuildRecipe("array:p=13,gamma=4");
  ExpectAsReference(array, MinSum(FixedFormat{4, 2}, 0.5, 1), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{2, 4}, 0, 1), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{3, 1}, 0.5, 0.8), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{6, 4}, 0.25, 0.7), 0.6, 200, 0);
  ExpectAsReference(Ragged(2), MinSum(FixedFormat{4, 2}, 0.25, 0.9), 0.8, 200, 0);
  DecoderSettings clipped = MinSum(FixedFormat{4, 2}, 0, 1);
  clipped.clip = 2;
  ExpectAsReference(array, clipped, 0.6, 200, 0);
}

// Each column weight fills one byte, two or sixteen bits to the brim, or is one too many for them.
// Loud frames drive the totals to both ends of their range.
TEST(LayeredMinSum, EveryWayOfHoldingTheTotalsEqualsTheReference) {
  const std::vector<std::pair<FixedFormat, std::vector<int>>> cases = {
      {{2, 3}, {7, 8, 15, 16}}, {{2, 4}, {3, 4, 5, 7, 8}}, {{2, 5}, {1, 2, 3, 4}}};
  for (const auto& [format, weights] : cases) {
    for (const int heaviest : weights) {
      SCOPED_TRACE(testing::Message() << format.max_steps() << " steps, weight " << heaviest);
      const DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 8, format, 0, 1};
      ExpectAsReference(Irregular(7, 16, 24, heaviest), settings, 0.8, 70, 0);
      ExpectAsReference(Irregular(319, 16, 48, heaviest), settings, 0.7, 1, 0);
    }
  }
}

// The sizes leave the last vector of a circulant full, nearly full and nearly empty. The light
// columns keep these frames going long after most of their checks have settled.
TEST_P(Decoder, LongQuasiCyclicCodesEqualTheirReferences) {
  const auto fixed = [](FixedFormat format, double offset, double scale) {
    DecoderSettings settings = MinSum(format, offset, scale);
    settings.iterations = 12;
    return settings;
  };
  for (const int z : {256, 319, 385}) {
    if (GetParam() == Schedule::kFlooding) {
      ExpectAsReference(Irregular(z / 4, 6, 14, 6), SumProduct(), 0.6, 8, 1e-3);
      continue;
    }
    ExpectAsReference(Irregular(z, 8, 24, 8), fixed({4, 2}, 0.5, 1), 0.55, 3, 0);
    ExpectAsReference(Irregular(z, 8, 24, 7), fixed({4, 2}, 0.5, 1), 0.55, 3, 0);
    ExpectAsReference(Irregular(z, 8, 24, 4), fixed({4, 2}, 0, 1), 0.6, 3, 0);
    ExpectAsReference(Irregular(z, 8, 24, 8), fixed({3, 1}, 0, 0.75), 0.45, 3, 0);
    ExpectAsReference(Irregular(z, 8, 24, 8), fixed({2, 5}, 0, 1), 0.5, 3, 0);
  }
}

// These codes are so poor that many of their frames end in a trap. With extrinsics, every iteration
// is decoded.
TEST_P(Decoder, AFrameThatRepeatsItsStateEndsAsIfItHadBeenDecodedToTheLimit) {
  const std::vector<std::pair<const char*, DecoderSettings>> cases = {
      {"array:p=23,gamma=3", MinSum(FixedFormat{3, 1}, 0, 0.75)},
      {"array:p=23,gamma=3", MinSum(FixedFormat{2, 5}, 0, 1)},
      {"array:p=23,gamma=3", MinSum({}, 0.5, 1)},
      {"array:p=23,gamma=3", {Algorithm::kSoftXor, GetParam(), 1, {{3, 2}}}},
      {"array:p=23,gamma=3", SumProduct(4)},
      {"array:p=17,gamma=3", SumProduct(4)},
      {"array:p=13,gamma=3,q=4", SumProduct(4)}};
  for (auto [recipe, settings] : cases) {
    settings.iterations = 61;
    const Code code = BuildRecipe(recipe);
    const double sigma = code.q() == 2 ? 0.52 : 0.62;
    const Recorder whole(code, settings, sigma, 300);
    const Recorder skipping(code, settings, sigma, 300, /*with_extrinsics=*/false);
    EXPECT_TRUE(skipping.traces == whole.traces) << recipe;
    EXPECT_GT(std::ranges::count(whole.traces, 61, &std::vector<WrongWord>::size), 2) << recipe;
  }
}

// Wrong totals that are large, and totals that fall again, come only with frames that are trapped.
TEST(LayeredMinSum, SettledChecksAreSkippedWithoutChangingATrappedFrame) {
  const Code code = BuildRecipe("qc:gamma=3,kappa=24,z=250");
  for (const FixedFormat format : {FixedFormat{2, 1}, {3, 1}, {2, 4}, {2, 5}}) {
    const DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 25, format, 0, 0.75};
    const Recorder lanes(code, settings, 0.45, 150);
    EXPECT_TRUE(Recorder(code, settings, 0.45, 150, /*with_extrinsics=*/false).traces ==
                lanes.traces);
    EXPECT_TRUE(
        std::ranges::any_of(lanes.traces, [](const auto& trace) { return trace.size() > 5; }));
  }
}

TEST_P(Decoder, MinSumWithListsAndSeparateWidthsEqualsItsReferenceBitForBit) {
  const auto with = [](FixedFormat format, std::optional<int> channel, std::optional<int> total) {
    DecoderSettings settings = MinSum(format, 0, 1);
    settings.offsets = {1, 0.5, 0.5, 0};
    settings.scales = {0.6, 1, 0.8};
    settings.channel_bits = channel;
    settings.total_bits = total;
    return settings;
  };
  for (const DecoderSettings& settings :
       {with({3, 1}, {}, {}), with({3, 1}, 6, 7), with({4, 2}, 4, 6), with({4, 1}, 14, 18),
        with({8, 8}, {}, {}), with({4, 12}, 15, 17), MinSum(FixedFormat{6, 10}, 0.25, 0.75)}) {
    ExpectAsReference(BuildRecipe("array:p=13,gamma=4"), settings, 0.6, 70, 0);
    ExpectAsReference(Ragged(2), settings, 0.8, 70, 0);
  }
}

TEST_P(Decoder, MinSumWithTheSettingsOfHardwareEqualsItsReferenceBitForBit) {
  const auto with = [](FixedFormat format, std::optional<int> channel, int which) {
    DecoderSettings settings = MinSum(format, 0.5, which == 0 ? 1.3125 : 0.875);
    if ((which & 1) != 0) settings.unsatisfied_scales = {1.5, 0.6, 1, 1.9375};
    if ((which & 2) != 0) settings.channel_weights = {0.75, 1.3, 1, 0.4, 0.625};
    settings.channel_bits = channel;
    return settings;
  };
  for (int which = 0; which < 4; ++which) {
    for (const DecoderSettings& settings :
         {with({3, 1}, {}, which), with({4, 2}, 4, which), with({6, 10}, {}, which)}) {
      ExpectAsReference(BuildRecipe("array:p=13,gamma=4"), settings, 0.6, 40, 0);
      ExpectAsReference(Ragged(2), settings, 0.8, 40, 0);
    }
  }
  DecoderSettings in_float = MinSum({}, 0.1, 0.8);
  in_float.unsatisfied_scales = {1.1, 0.7};
  in_float.channel_weights = {0.9, 1.2, 0.6};
  ExpectAsReference(BuildRecipe("tanner155"), in_float, 0.85, 100, 1e-3);
}

// On bytes in lanes, along the circulants, in the general form, and for another rule.
TEST(LayerOrder, IsThatOfTheReference) {
  for (const int z : {13, 64}) {
    std::vector<int> turns;
    DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 12, {{4, 1}}, 0.5};
    settings.layer_order = {2, 0, 4, 3, 1};
    for (const int layer : settings.layer_order) {
      for (int row = 0; row < z; ++row) turns.push_back(layer * z + row);
    }
    const Code code = Irregular(z, 5, 12, 5);
    ExpectAsReference(code, settings, 0.8, 30, 0, turns);
    settings.channel_weights = {1, 0.75};
    ExpectAsReference(code, settings, 0.8, 30, 0, turns);
    ExpectAsReference(
        code,
        {.schedule = Schedule::kLayered, .iterations = 4, .layer_order = settings.layer_order}, 0.8,
        20, 1e-3, turns);
  }
}

TEST_P(Decoder, SoftXorEqualsItsReferenceBitForBit) {
  const Code array = BuildRecipe("array:p=13,gamma=4");
  for (const FixedFormat format : {FixedFormat{4, 2}, {5, 0}, {3, 3}, {2, 4}, {6, 2}, {5, 4}}) {
    ExpectAsReference(array, {Algorithm::kSoftXor, GetParam(), 12, format}, 0.6, 40, 0);
  }
  ExpectAsReference(Ragged(2), {Algorithm::kSoftXor, GetParam(), 12, {{4, 2}}}, 0.8, 100, 0);
  ExpectAsReference(Ragged(2),
                    {.algorithm = Algorithm::kSoftXor,
                     .schedule = GetParam(),
                     .iterations = 12,
                     .fixed = {{3, 1}},
                     .clip = 2},
                    0.8, 100, 0);
}

TEST_P(Decoder, TernarySumProductEqualsDirectConvolution) {
  ExpectAsReference(BuildRecipe("tanner155:q=3"), SumProduct(), 0.75, 100, 1e-3);
  ExpectAsReference(Ragged(3), SumProduct(7), 0.75, 100, 1e-3);
}

// The transform is in single precision, so now and then a message rounds the other way.
TEST_P(Decoder, FixedPointQspaEqualsItsReferenceInNearlyEveryFrame) {
  constexpr int kFrames = 100;
  for (const auto& [recipe, format] :
       std::vector<std::pair<const char*, FixedFormat>>{{"array:p=7,gamma=3,q=4", {4, 2}},
                                                        {"array:p=7,gamma=4,q=3", {3, 1}},
                                                        {"array:p=5,gamma=3,q=8", {3, 2}}}) {
    const Code code = BuildRecipe(recipe);
    const DecoderSettings settings{.schedule = GetParam(), .iterations = 5, .fixed = format};
    const Recorder first(code, settings, 0.85, kFrames);
    int same = 0;
    int long_runs = 0;
    for (int frame = 0; frame < kFrames; ++frame) {
      reference::Decoder decoder(code, settings, first.inputs[frame]);
      std::vector<WrongWord> trace;
      while (trace.size() < first.traces[frame].size()) {
        decoder.Iterate();
        trace.push_back(reference::NonZero(decoder.Decisions()));
      }
      same += trace == first.traces[frame] ? 1 : 0;
      long_runs += trace.size() > 2 ? 1 : 0;
    }
    EXPECT_GE(same, 97) << recipe;
    EXPECT_GT(long_runs, 20) << recipe;
    OnEveryTarget(
        [&] { EXPECT_TRUE(Recorder(code, settings, 0.85, kFrames).traces == first.traces); });
  }
}

TEST_P(Decoder, FloatMinSumEqualsItsReference) {
  ExpectAsReference(BuildRecipe("tanner155"), MinSum({}, 0.15, 0.9), 0.85, 200, 1e-3);
  ExpectAsReference(Ragged(2), MinSum({}, 0, 0.75), 0.8, 200, 1e-3);
  DecoderSettings listed = MinSum({}, 0, 1);
  listed.offsets = {0.4, 0.1};
  listed.scales = {0.6, 0.7, 0.9};
  ExpectAsReference(BuildRecipe("tanner155"), listed, 0.85, 200, 1e-3);
}

TEST_P(Decoder, SumProductEqualsItsReference) {
  ExpectAsReference(BuildRecipe("array:p=13,gamma=4"), SumProduct(), 0.6, 200, 1e-3);
  ExpectAsReference(BuildRecipe("tanner155"), SumProduct(2.5), 0.85, 200, 1e-3);
  ExpectAsReference(Ragged(2), SumProduct(40), 0.8, 200, 1e-3);
}

// A float transform resolves weights near the default clip only roughly, so most cases clip lower.
TEST_P(Decoder, QspaEqualsDirectConvolution) {
  ExpectAsReference(BuildRecipe("tanner155:q=4"), SumProduct(), 0.9, 100, 0.1);
  ExpectAsReference(BuildRecipe("array:p=7,gamma=4,q=4"), SumProduct(3), 0.8, 100, 2e-3);
  ExpectAsReference(BuildRecipe("array:p=7,gamma=3,q=8"), SumProduct(8), 0.8, 100, 2e-3);
  ExpectAsReference(Ragged(4), SumProduct(7), 0.9, 100, 2e-3);
  for (int q = 16; q <= 256; q *= 2) {
    ExpectAsReference(reference::RandomCode(q, 12, 7, 2, 3, q), SumProduct(8), 1.1, 18, 1e-2);
  }
}

INSTANTIATE_TEST_SUITE_P(, Decoder, testing::Values(Schedule::kFlooding, Schedule::kLayered),
                         [](const auto& test) { return test.index == 0 ? "Flooding" : "Layered"; });

}  // namespace
}  // namespace subfloor
