#include <numeric>

#include "common/recipes/recipes.h"
#include "common/stats/normal.h"
#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"
#include "tests/reference/recording.h"
#include "tests/worker/rates.h"
#include "worker/channel/recording/read_back.h"
#include "worker/detector/bcjr.h"
#include "worker/detector/training.h"

namespace subfloor {
namespace {

TEST(ReadBack, EqualsTheOversampledChain) {
  constexpr int kLength = 256;
  for (const Medium& medium : {Medium{.snr_db = 12}, Medium{10, {1, 2, 2, 1}, false, 3, 0.9, 3},
                               Medium{13, {1, 1}, false, 1, 0.7, 8}}) {
    ReadBack track(medium, kLength, {1, 2});
    track.set_clamped();
    track.Draw(3);
    const int rate = medium.oversampling;
    const double limit = kMaxJitter / medium.JitterSigma();
    std::vector<double> noise;
    std::vector<double> shifts;
    for (int k = 0; k < kLength; ++k) {
      for (int phase = 0; phase < rate; ++phase)
        noise.push_back(track.noise()[phase * kLength + k]);
      shifts.push_back(std::clamp<double>(track.noise()[rate * kLength + k], -limit, limit));
    }
    const std::vector<double> expected = reference::ReadBackSamples(
        medium, {track.levels(), track.levels() + kLength}, noise, shifts);
    const float* samples = track.Sample();
    for (int i = ReadBack::kEdge; i < kLength - ReadBack::kEdge; ++i)
      ASSERT_NEAR(samples[i], expected[i], 2e-4);
  }
}

// Both kinds of noise lie almost wholly within the band of the filter.
TEST(ReadBack, HasTheNoisePowerThatItsSnrStates) {
  constexpr int kLength = 1 << 16;
  for (const double fraction : {0.0, 0.9}) {
    ReadBack noisy({.snr_db = 25, .density = 2.5, .jitter_fraction = fraction}, kLength, {1, 2});
    ReadBack clean({.snr_db = 200, .density = 2.5}, kLength, {1, 2});
    noisy.Draw(0);
    clean.Draw(0);
    const float* with = noisy.Sample();
    const float* without = clean.Sample();
    double power = 0;
    for (int i = 0; i < kLength; ++i) power += std::pow(with[i] - without[i], 2) / kLength;
    EXPECT_NEAR(10 * std::log10(power), -25, 0.6);
  }
}

TEST(Bcjr, EqualsBruteForceMapOnShortBlocks) {
  constexpr int kLength = 8;
  std::mt19937_64 random(1);
  for (const std::optional<int> taps : {std::optional<int>(), {0}, {1}, {2}, {3}}) {
    const RecordingChannel channel = Train({.snr_db = 7}, {11, taps});
    std::vector<float> levels(64);
    for (float& level : levels) level = random() % 2 == 0 ? 1 : -1;
    const std::vector<float> samples = reference::ReadTrack(channel, levels, random);
    std::vector<double> priors(kLength);
    for (double& prior : priors) prior = std::normal_distribution<double>(0, 2)(random);
    const std::vector<double> expected =
        reference::MapByBruteForce(channel.trellis, &samples[20], priors);
    const std::vector<double> recursed =
        reference::MapByRecursion(channel.trellis, &samples[20], priors);
    OnEveryTarget([&] {
      Bcjr bcjr(channel.trellis, kLength);
      const auto at = [&](int i) { return (i + 1) * bcjr.lanes() - 1; };
      for (int i = -3; i < kLength; ++i) bcjr.samples()[at(i)] = samples[20 + i];
      for (int i = 0; i < kLength; ++i)
        bcjr.priors()[at(i)] = static_cast<float>(std::exp(priors[i]));
      bcjr.Run();
      for (int i = 0; i < kLength; ++i) {
        EXPECT_NEAR(std::log(bcjr.extrinsics()[at(i)]), expected[i], 1e-4);
        EXPECT_NEAR(recursed[i], expected[i], 1e-9);
      }
    });
  }
}

TEST(Detector, WithoutInterferenceMeetsTheClosedForm) {
  const RawErrors raw =
      MeasureRawErrors(Train({.snr_db = 6, .target = {1}, .ideal = true}, {1, {}}));
  EXPECT_TRUE(LikelyCount(raw.rate * (1 << 20), 1 << 20, NormalTail(std::pow(10, 0.3))));
}

TEST(Detector, PdnpWinsUnderJitterAndTiesInWhiteNoise) {
  const Medium jittery{.snr_db = 13, .jitter_fraction = 0.9};
  EXPECT_LT(MeasureRawErrors(Train(jittery, {})).interval.high,
            0.9 * MeasureRawErrors(Train(jittery, {11, {}})).interval.low);
  const Medium white{.snr_db = 7, .ideal = true};
  EXPECT_NEAR(
      MeasureRawErrors(Train(white, {})).rate / MeasureRawErrors(Train(white, {1, {}})).rate, 1,
      0.01);
}

TEST(TurboEqualiser, MorePassesLowerTheFer) {
  RecordingChannel channel = Train({.snr_db = 10.5}, {});
  for (const char* recipe : {"qc:gamma=3,kappa=12,z=34", "qc:gamma=3,kappa=12,z=17,q=4"}) {
    uint64_t before = 2000;
    for (const int passes : {1, 2, 10}) {
      channel.passes = passes;
      const uint64_t errors =
          RunFrames(BuildRecipe(recipe), channel, {.iterations = 20}, 2000).frame_errors;
      EXPECT_LT(errors, 0.85 * before) << recipe << ", " << passes << " passes";
      before = errors;
    }
    EXPECT_GT(before, 0);
  }
}

// A receiver that knows nothing of cosets. Returns whether it finds the word.
bool ReceiveByHand(const Code& code, const RecordingChannel& channel,
                   const DecoderSettings& settings, const std::vector<Symbol>& sent,
                   std::mt19937_64& random) {
  constexpr int kGuard = 32;
  constexpr int kKnown = 8;
  const int width = code.field().bits();
  const int bits = code.n() * width;
  const std::vector<int> places = Interleaver(bits);
  std::vector<float> levels(bits + 2 * kGuard);
  for (float& level : levels) level = random() % 2 == 0 ? 1 : -1;
  for (int i = 0; i < bits; ++i)
    levels[kGuard + places[i]] = (sent[i / width] >> i % width & 1) != 0 ? -1 : 1;
  const std::vector<float> samples = reference::ReadTrack(channel, levels, random);
  std::vector<double> priors(bits + 2 * kKnown);
  for (int i = 0; i < std::ssize(priors); ++i) priors[i] = -40 * levels[kGuard - kKnown + i];
  std::fill_n(priors.begin() + kKnown, bits, 0);
  for (int pass = 1;; ++pass) {
    const std::vector<double> odds =
        reference::MapByRecursion(channel.trellis, &samples[kGuard - kKnown], priors);
    const auto heard = [&](int bit) { return odds[kKnown + places[bit]]; };
    reference::Beliefs beliefs(code.n(), std::vector<double>(code.q()));
    for (int i = 0; i < bits; ++i) {
      for (int x = 0; x < code.q(); ++x) beliefs[i / width][x] += (x >> i % width & 1) * heard(i);
    }
    reference::Decoder decoder(code, settings, beliefs);
    decoder.Decode();
    if (pass == channel.passes || reference::IsCodeword(code, decoder.Decisions()))
      return decoder.Decisions() == sent;
    for (int i = 0; i < bits; ++i) {
      std::array<double, 2> sums{};
      const std::vector<double> said = decoder.Extrinsic(i / width);
      for (int x = 0; x < code.q(); ++x)
        sums[x >> i % width & 1] += std::exp(said[x] + beliefs[i / width][x]);
      priors[kKnown + places[i]] = std::log(sums[1] / sums[0]) - heard(i);
    }
  }
}

TEST(TurboEqualiser, MatchesAScalarReceiverOfEncodedWords) {
  constexpr int kFrames = 1200;
  RecordingChannel channel = Train({.snr_db = 9}, {11, 1});
  channel.passes = 3;
  const DecoderSettings settings{.iterations = 4};
  std::mt19937_64 random(5);
  for (const char* recipe : {"qc:gamma=3,kappa=8,z=14", "array:p=7,gamma=3,q=4"}) {
    const Code code = BuildRecipe(recipe);
    const Matrix generator = NullSpace(code.field(), reference::DenseMatrix(code));
    int errors = 0;
    for (int frame = 0; frame < kFrames; ++frame) {
      std::vector<Symbol> sent(code.n());
      for (int row = 0; row < generator.rows(); ++row)
        AddMultiple(code.field(), random() % code.q(), generator.row(row), sent);
      errors += ReceiveByHand(code, channel, settings, sent, random) ? 0 : 1;
    }
    EXPECT_GT(errors, 40) << recipe;
    EXPECT_TRUE(SameRate(RunFrames(code, channel, settings, 20'000), errors, kFrames)) << recipe;
  }
}

TEST(TurboEqualiser, GivesTheSameFramesOnEveryTargetAndInReplay) {
  RecordingChannel channel = Train({.snr_db = 7}, {});
  channel.passes = 4;
  for (const auto& [recipe, settings] : std::vector<std::pair<const char*, DecoderSettings>>{
           {"array:p=7,gamma=3,q=8", {.iterations = 5}},
           {"array:p=11,gamma=3", {Algorithm::kSoftXor, Schedule::kLayered, 5, {{4, 2}}}},
           {"array:p=11,gamma=3", {Algorithm::kMinSum, Schedule::kFlooding, 20}},
           {"sc:p=5,cut=1/3/4,coupling=5,q=4", {.iterations = 5, .window = 2}}}) {
    const Code code = BuildRecipe(recipe);
    const Experiment experiment{channel, settings, {1, 2}};
    const Tally first = RunFrames(code, channel, settings, 100);
    ASSERT_GT(first.frame_errors, 3) << recipe;
    for (const FailedFrame& failure : first.examples) {
      const FrameTrace trace = TraceFrame(code, experiment, failure.frame);
      ASSERT_TRUE(trace.trap);
      EXPECT_EQ(trace.trap->set_class, failure.trap.set_class);
      EXPECT_EQ(trace.iterations.size(), failure.iterations);
    }
    OnEveryTarget([&, &settings = settings] {
      const Tally again = RunFrames(code, channel, settings, 100);
      EXPECT_TRUE(again.profile == first.profile && again.iterations == first.iterations);
    });
  }
}

}  // namespace

}  // namespace subfloor
