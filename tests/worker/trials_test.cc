#include "worker/estimate/trials.h"

#include "common/channel/device.h"
#include "common/channel/nlm.h"
#include "common/channel/pages.h"
#include "common/recipes/recipes.h"
#include "common/stats/intervals.h"
#include "common/stats/normal.h"
#include "common/stats/weights.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/floors.h"
#include "worker/detector/training.h"
#include "worker/simulate/simulator.h"

namespace subfloor {
namespace {

// From the list alone. A frame that it makes rarer than the channel does counts as a plain one.
Weights Sample(const Code& code, const Experiment& experiment, const WordList& words,
               uint64_t trials, double light = 0) {
  const Mixture listed(code, experiment, words);
  const Proposal even{.allocation = std::vector<double>(listed.components(), 1)};
  const TrialsResult result =
      *RunTrials(code, experiment, listed, even, {.trials = trials, .light = light});
  Weights weights;
  for (const WeightedFailure& failure : result.failures)
    weights.Add(failure.weight * std::min(1.0, failure.density));
  return weights;
}

// Most of this code's failures are triples that lie in no listed set, and that a trial meets only
// through its untilted noise. The trials are enough to meet them about a hundred times.
TEST(Trials, IntervalsCoverAnExactRateAbout95TimesIn100) {
  constexpr int kRuns = 500;
  constexpr int kTrials = 4000;
  constexpr double kCrossover = 3e-3;
  const Code code = BuildRecipe("scb:p=5,rows=0/1/2,columns=0/1/2");
  const DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 5, FixedFormat{5, 1}, 0.5};
  const double exact = reference::ExactFer(code, settings, kCrossover);
  const WordList words = reference::Words(code, 6, 3);
  int covered = 0;
  double mean = 0;
  for (uint64_t run = 0; run < kRuns; ++run) {
    const Weights weights =
        Sample(code, {BinarySymmetric(kCrossover), settings, {run, 9}}, words, kTrials);
    const Interval interval = weights.MeanInterval(kTrials);
    covered += interval.low <= exact && exact <= interval.high ? 1 : 0;
    mean += weights.sum / kTrials / kRuns;
  }
  std::cout << "exact " << exact << ", mean " << mean << ", covered " << covered << '\n';
  EXPECT_LT(exact, 1e-5);
  EXPECT_NEAR(mean / exact, 1, 0.02);
  EXPECT_GE(covered, 0.92 * kRuns);
  EXPECT_LE(covered, 0.99 * kRuns);
}

// Six separate pairs, each a repetition code, so that the words' events add up. A pair also fails
// if one LLR reaches minus the clip, which the other cannot outweigh.
TEST(Trials, MeetsAClosedFormFarBelowSimulation) {
  std::vector<Entry> entries(12);
  for (int v = 0; v < 12; ++v) entries[v] = {v / 2, v, 1};
  const Code code(Field(2), 12, 6, entries);
  const double sigma = 0.15;
  const double exact =
      6 * NormalTail(std::sqrt(2) / sigma) + 12 * NormalTail(1 / sigma + 20 * sigma);
  EXPECT_LT(exact, 1e-19);
  // The second leaves most trials undecoded.
  for (const double light : {0.0, 10 * exact}) {
    Weights weights;
    for (uint64_t task = 0; task < 100; ++task) {
      weights.Add(Sample(code, {AwgnChannel{sigma}, {.clip = 40}, {1, task}},
                         reference::Words(code, 2, 0), 2000, light));
    }
    EXPECT_NEAR(weights.sum / 200'000 / exact, 1, 0.05);
  }
}

void ExpectAsPlainSimulation(const char* recipe, const Channel& channel,
                             const DecoderSettings& settings, int frames = 1'000'000) {
  constexpr int kTrials = 40'000;
  const Code code = BuildRecipe(recipe);
  const Experiment experiment{channel, settings, {4, 5}};
  const Tally plain =
      Simulate(code, experiment, std::vector<uint64_t>{0, static_cast<uint64_t>(frames)})->front();
  const Weights weights = Sample(code, experiment, reference::Words(code, 5, 3), kTrials);
  const auto errors = static_cast<double>(plain.frame_errors);
  const double ratio = weights.sum / kTrials / (errors / frames);
  ASSERT_GT(errors, 50) << recipe;
  ASSERT_GT(weights.EffectiveCount(), 30) << recipe;
  EXPECT_NEAR(std::log(ratio), 0, 4 * std::sqrt(1 / errors + 1 / weights.EffectiveCount()))
      << recipe << ": " << errors << " errors";
}

TEST(Trials, AgreesWithPlainSimulationOnAMagneticMedium) {
  const DecoderSettings settings{.iterations = 10};
  for (const Medium& medium : {Medium{.snr_db = 11.5}, Medium{.snr_db = 6.5, .ideal = true}}) {
    RecordingChannel channel = Train(medium, {11, 1});
    channel.passes = 3;
    ExpectAsPlainSimulation("array:p=7,gamma=3,q=4", channel, settings, 400'000);
  }
}

TEST(Trials, AgreesWithPlainSimulationOverGf3AndInAWindow) {
  ExpectAsPlainSimulation("array:p=7,gamma=3,q=3", AwgnChannel{0.44}, {.iterations = 10});
  ExpectAsPlainSimulation(
      "sc:p=5,cut=1/3/4,coupling=5", AwgnChannel{0.58},
      {.algorithm = Algorithm::kSoftXor, .iterations = 10, .fixed = {{4, 2}}, .window = 3});
}

TEST(Trials, AgreesWithPlainSimulationOnEveryKindOfChannel) {
  const DecoderSettings fixed{Algorithm::kMinSum, Schedule::kFlooding, 10, FixedFormat{4, 2}, 0.5};
  const DecoderSettings exact{.iterations = 10};
  const auto flash = [](double wear) {
    return ReadCell(NlmCell(wear), BestThresholds(NlmCell(wear), 3));
  };
  for (const auto& [recipe, channel, settings] :
       std::vector<std::tuple<const char*, Channel, DecoderSettings>>{
           {"array:p=7,gamma=3", AwgnChannel{0.47}, fixed},
           {"array:p=7,gamma=3", AwgnChannel{0.47}, exact},
           {"array:p=7,gamma=3", flash(7), exact},
           {"array:p=7,gamma=3,q=4", AwgnChannel{0.52}, exact},
           {"array:p=7,gamma=3,q=4", flash(9.5), exact},
           {"array:p=7,gamma=3,q=4", BinarySymmetric(0.01), exact},
           {"scb:p=7,rows=0/1/2,columns=0-5,q=8", flash(10), exact}}) {
    ExpectAsPlainSimulation(recipe, channel, settings);
  }
}

TEST(Trials, AgreesWithPlainSimulationOnConstellationsAndPages) {
  const DecoderSettings fixed{Algorithm::kMinSum, Schedule::kLayered, 10, FixedFormat{4, 2}, 0.5};
  const DecoderSettings exact{.iterations = 10};
  const FlashCell page = PageOf(DeviceCell(TlcPreset(), 1.5), 2);
  for (const auto& [recipe, channel, settings] :
       std::vector<std::tuple<const char*, Channel, DecoderSettings>>{
           {"array:p=7,gamma=3", QamChannel{.sigma = 0.16, .bits = 4}, fixed},
           {"array:p=7,gamma=3", QamChannel{.sigma = 0.062, .bits = 8, .max_log = true}, exact},
           {"array:p=7,gamma=3", QamChannel{.sigma = 0.045, .bits = 6, .fading = true}, exact},
           {"array:p=7,gamma=3,q=4", QamChannel{.sigma = 0.27, .bits = 2, .fading = true}, exact},
           {"array:p=7,gamma=3,q=4", QamChannel{.sigma = 0.11, .bits = 6}, exact},
           {"array:p=7,gamma=3",
            ReadInStages(page, true, std::vector{PageThresholds(page, 1), PageThresholds(page, 3)}),
            fixed}}) {
    ExpectAsPlainSimulation(recipe, channel, settings, 600'000);
  }
}

TEST(Trials, GivesTheSameWeightsOnEveryTarget) {
  const Code code = BuildRecipe("array:p=7,gamma=3,q=4");
  const WordList words = reference::Words(code, 4, 3);
  const Experiment experiment{AwgnChannel{0.4}, {.iterations = 10}, {6, 7}};
  const Weights first = Sample(code, experiment, words, 1500);
  ASSERT_GT(first.sum, 0);
  OnEveryTarget([&] { EXPECT_EQ(Sample(code, experiment, words, 1500).sum, first.sum); });
}

}  // namespace
}  // namespace subfloor
