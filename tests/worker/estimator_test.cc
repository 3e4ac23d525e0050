#include <numeric>

#include "common/channel/nlm.h"
#include "common/code/cycles.h"
#include "common/estimate/doubts.h"
#include "common/estimate/estimator.h"
#include "common/recipes/recipes.h"
#include "common/stats/normal.h"
#include "common/stats/weights.h"
#include "tests/expectations.h"
#include "tests/reference/floors.h"
#include "worker/detector/training.h"
#include "worker/estimate/ladder.h"
#include "worker/estimate/planting.h"
#include "worker/estimate/subgraph_pool.h"
#include "worker/estimate/trials.h"
#include "worker/simulate/simulator.h"

namespace subfloor {
namespace {

// Six separate pairs, each a repetition code, so that the words' events add up.
Code SixPairs() {
  std::vector<Entry> entries(12);
  for (int v = 0; v < 12; ++v) entries[v] = {v / 2, v, 1};
  return {Field(2), 12, 6, entries};
}

// A pair also fails if one LLR reaches minus the clip of 40, which the other cannot outweigh.
double FerOfSixPairs(double sigma) {
  return 6 * NormalTail(std::sqrt(2) / sigma) + 12 * NormalTail(1 / sigma + 20 * sigma);
}

std::map<SetClass, uint64_t> ClassesOf(const WordList& words) {
  std::map<SetClass, uint64_t> classes;
  for (const auto& [set_class, symbols] : words) classes[set_class] = symbols.size() / set_class.a;
  return classes;
}

// The procedure that ships, with no schema and no coordinator, and with nothing fed back.
Estimator Estimate(const Code& code, const Experiment& experiment, const WordList& words,
                   Estimator::Plan plan, double work,
                   std::vector<Estimator::Round>* rounds = nullptr) {
  plan.listed = ClassesOf(words);
  plan.cost = CostOf(code, experiment.decoder, 0);
  const Mixture listed(code, experiment, words);
  Estimator estimator(plan);
  while (estimator.end() == SamplingEnd::kNotYet) {
    estimator.PlanRound(work - estimator.seconds_spent(), {});
    if (estimator.end() != SamplingEnd::kNotYet) break;
    if (rounds != nullptr) rounds->push_back(estimator.round());
    const Proposal& proposal = estimator.allocation().proposal();
    std::vector<LadderResult> runs;
    std::vector<TrialsResult> trials;
    for (const LadderRequest& request : estimator.round().runs)
      runs.push_back(*RunLadder(code, experiment, listed, proposal, request));
    for (const TrialsRequest& request : estimator.round().trials)
      trials.push_back(*RunTrials(code, experiment, listed, proposal, request));
    estimator.Accept(runs, trials, /*out_of_time=*/false);
  }
  return estimator;
}

Proposal Scattered(const Code& code) {
  return {.scattered = ScatteredMeans(code.n() * code.field().bits())};
}

TEST(Estimator, RunsAListAloneToItsPrecisionAndMeetsAClosedForm) {
  const Code code = SixPairs();
  const Estimator estimator =
      Estimate(code, {AwgnChannel{0.15}, {.clip = 40}, {1, 1}}, reference::Words(code, 2, 0),
               {.precision = 0.05, .ladder = false}, HUGE_VAL);
  EXPECT_EQ(estimator.end(), SamplingEnd::kPrecision);
  const Combination combined = estimator.Combined();
  EXPECT_NEAR(combined.rate().value / FerOfSixPairs(0.15), 1, 0.1);
  EXPECT_LE(combined.WholeInterval().high, 1.05 * combined.rate().value);
  EXPECT_TRUE(DoubtsOf(estimator).empty());
}

struct CoverageCase {
  double crossover;
  uint64_t most_trials;
  bool listed;  // Otherwise the ladder is alone.
};

class EstimatorCoverage : public testing::TestWithParam<CoverageCase> {};

// Most of this code's failures are triples that lie in no listed set.
TEST_P(EstimatorCoverage, IntervalsCoverAnExactRateAndStoppingAddsNoBias) {
  constexpr int kRuns = 200;
  const auto [crossover, most_trials, listed] = GetParam();
  const Code code = BuildRecipe("scb:p=5,rows=0/1/2,columns=0/1/2");
  const DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 5, FixedFormat{5, 1}, 0.5};
  const double exact = reference::ExactFer(code, settings, crossover);
  const WordList words = listed ? reference::Words(code, 6, 3) : WordList();
  int covered = 0;
  int stopped_early = 0;
  Weights ratios;
  for (uint64_t run = 0; run < kRuns; ++run) {
    const Estimator estimator =
        Estimate(code, {BinarySymmetric(crossover), settings, {run, 9}}, words,
                 {.precision = 0.5,
                  .families = listed ? Scattered(code) : Proposal(),
                  .most_trials = most_trials},
                 HUGE_VAL);
    const Interval interval = estimator.Combined().WholeInterval();
    covered += interval.low <= exact && exact <= interval.high ? 1 : 0;
    stopped_early +=
        estimator.Combined().rate().interval.high <= 1.5 * estimator.Combined().rate().value ? 1
                                                                                             : 0;
    // The ladder collapses on the cleaner channel, so what is clipped there is only in the limit.
    ratios.Add((estimator.Combined().rate().value + estimator.Combined().Clipped()) / exact);
  }
  const double mean = ratios.sum / kRuns;
  const double error = std::sqrt((ratios.squares / kRuns - mean * mean) / kRuns);
  std::cout << "exact " << exact << ", mean ratio " << mean << " +- " << error << ", covered "
            << covered << ", stopped early " << stopped_early << '\n';
  EXPECT_GE(covered, 0.9 * kRuns);
  EXPECT_NEAR(mean, 1, 0.02 + 3 * error);
  if (most_trials == UINT64_MAX) {
    EXPECT_EQ(stopped_early, kRuns);
  }
}

INSTANTIATE_TEST_SUITE_P(OnTheBsc, EstimatorCoverage,
                         testing::Values(CoverageCase{3e-3, UINT64_MAX, true},
                                         CoverageCase{1e-4, UINT64_MAX, true},
                                         CoverageCase{3e-3, 2000, true},
                                         CoverageCase{1e-4, 2000, true},
                                         CoverageCase{1e-2, 100'000, false}));

// The list has half of the pairs, and the ladder has to add the other half and no more.
TEST(Estimator, CountsNothingTwiceAndAddsWhatTheListLacks) {
  const Code code = SixPairs();
  WordList words = reference::Words(code, 2, 0);
  words.begin()->second.resize(6);
  const Estimator estimator =
      Estimate(code, {AwgnChannel{0.2}, {.clip = 40}, {2, 2}}, words, {.precision = 0.1}, 30);
  const Combination::Mean rate = estimator.Combined().rate();
  EXPECT_LT(FerOfSixPairs(0.2), 1e-11);
  EXPECT_NEAR(rate.value / FerOfSixPairs(0.2), 1, 0.15);
  EXPECT_NEAR(rate.of_ladder / rate.value, 0.5, 0.1);
  EXPECT_TRUE(DoubtsOf(estimator).empty());
}

std::vector<Estimator::Round> RoundsWith(double work) {
  const Code code = SixPairs();
  std::vector<Estimator::Round> rounds;
  const Estimator estimator =
      Estimate(code, {AwgnChannel{0.2}, {.clip = 40}, {2, 2}}, reference::Words(code, 2, 0),
               {.precision = 1e-3}, work, &rounds);
  EXPECT_EQ(estimator.end(), SamplingEnd::kWork);
  EXPECT_NEAR(estimator.seconds_spent() / work, 0.85, 0.35);
  return rounds;
}

TEST(Estimator, AsksForTheSameTasksFirstUnderALargerAllowance) {
  const std::vector<Estimator::Round> fewer = RoundsWith(1);
  const std::vector<Estimator::Round> more = RoundsWith(5);
  ASSERT_GT(more.size(), fewer.size());
  for (size_t i = 0; i < fewer.size(); ++i) {
    const auto numbers = [](const TrialsRequest& of) {
      return std::tuple(of.first_trial, of.trials, of.light, of.heavy);
    };
    EXPECT_EQ(numbers(fewer[i].trials.at(0)), numbers(more[i].trials.at(0)));
  }
  EXPECT_GT(more.back().trials.size() + more.back().runs.size(), 32);
}

TEST(Estimator, KeepsTheRoundBeforeIfTimeCutsOneTooShort) {
  Estimator estimator({.listed = {{{.a = 2}, 1}}, .ladder = false, .cost = {.frame = 1e-3}});
  const auto result = [&](double weight) {
    return TrialsResult{.trials = estimator.round().trials[0].trials,
                        .components = std::vector<TrialsResult::Component>(kTilts.size()),
                        .failures = {{.weight = weight, .density = 1 / weight}}};
  };
  estimator.PlanRound(HUGE_VAL, {});
  EXPECT_TRUE(
      estimator.Accept({}, std::vector(estimator.round().trials.size(), result(1e-6)), false));
  const double first = estimator.Combined().rate().value;
  estimator.PlanRound(HUGE_VAL, {});
  EXPECT_FALSE(estimator.Accept({}, {result(1e-9)}, /*out_of_time=*/true));
  EXPECT_EQ(estimator.end(), SamplingEnd::kTime);
  EXPECT_EQ(estimator.Combined().rate().value, first);
}

TEST(Estimator, LeavesAHighRateToPlainSimulation) {
  const Code code = SixPairs();
  const Experiment experiment{AwgnChannel{0.35}, {.clip = 40}, {2, 2}};
  EXPECT_EQ(Estimate(code, experiment, {}, {.plain_frame = 1e-8}, HUGE_VAL).end(),
            SamplingEnd::kPlain);
  EXPECT_EQ(Estimate(code, experiment, {}, {.plain_frame = 1e-2}, HUGE_VAL).end(),
            SamplingEnd::kPrecision);
}

TEST(Estimator, TriesEveryComponentInTheFirstRoundOfASlowDecoder) {
  Estimator::Plan plan{.cost = {.frame = 5e-3}};
  for (int a = 1; a <= 100; ++a) plan.listed[{.a = a}] = 1;
  Estimator estimator(plan);
  estimator.PlanRound(HUGE_VAL, {});
  uint64_t trials = 0;
  for (const TrialsRequest& request : estimator.round().trials) trials += request.trials;
  EXPECT_GT(trials, 100 * kTilts.size());
}

TEST(Estimator, TriesAFewCodewordsEarlyAmongManyLargeClasses) {
  ListedClasses listed = {{{.a = 3, .b = 0}, 2}};
  for (int a = 4; a < 24; ++a) {
    for (int b = 1; b <= 4; ++b) listed[{.a = a, .b = b}] = 5000;
  }
  const Allocation allocation(listed, {}, {.frame = 1e-5});
  const std::vector<double>& fractions = allocation.proposal().allocation;
  EXPECT_GT(std::accumulate(fractions.begin(), fractions.begin() + kTilts.size(), 0.0), 0.1);
}

void ExpectRateOfCount(double errors, uint64_t frames, double rate, double effective_samples) {
  ASSERT_GT(errors, 20);
  ASSERT_GT(effective_samples, 20);
  EXPECT_NEAR(std::log(rate * static_cast<double>(frames) / errors), 0,
              4 * std::sqrt(1 / errors + 1 / effective_samples))
      << errors << " errors, and " << effective_samples << " effective samples";
}

void ExpectRateOfPlainSimulation(const Code& code, const Experiment& experiment, uint64_t frames,
                                 double rate, double effective_samples) {
  const auto errors = static_cast<double>(
      Simulate(code, experiment, std::vector<uint64_t>{0, frames})->front().frame_errors);
  ASSERT_GT(errors, 40);
  ExpectRateOfCount(errors, frames, rate, effective_samples);
}

Channel NlmAt(double wear) { return ReadCell(NlmCell(wear), BestThresholds(NlmCell(wear), 3)); }

void ExpectLadderAsPlainSimulation(const Code& code, const Channel& channel,
                                   const DecoderSettings& settings, uint64_t frames = 600'000) {
  const Experiment experiment{channel, settings, {4, 5}};
  std::vector<LadderRun> runs;
  for (uint64_t run = 0; run < 12; ++run)
    runs.push_back({256, *RunLadder(code, experiment, {}, {}, {run, 256, 1e-30})});
  const Combination::Mean rate = Combination({}, runs, HUGE_VAL).rate();
  ExpectRateOfPlainSimulation(code, experiment, frames, rate.value, rate.effective_samples);
}

TEST(Ladder, AgreesWithPlainSimulationOnEveryChannelFieldAndDecoder) {
  const DecoderSettings fixed{Algorithm::kMinSum, Schedule::kLayered, 10, FixedFormat{4, 2}, 0.5};
  const DecoderSettings exact{.iterations = 10};
  for (const auto& [recipe, channel, settings] :
       std::vector<std::tuple<const char*, Channel, DecoderSettings>>{
           {"array:p=7,gamma=3", AwgnChannel{0.49}, fixed},
           {"array:p=7,gamma=3", AwgnChannel{0.49}, exact},
           {"array:p=7,gamma=3", NlmAt(7), exact},
           {"array:p=7,gamma=3,q=3", AwgnChannel{0.46}, exact},
           {"array:p=7,gamma=3,q=4", AwgnChannel{0.54}, exact},
           {"array:p=7,gamma=3,q=4", BinarySymmetric(0.014), {.iterations = 10, .fixed = {{5, 2}}}},
           {"scb:p=7,rows=0/1/2,columns=0-5,q=8", NlmAt(11), exact},
           {"sc:p=5,cut=1/3/4,coupling=5",
            AwgnChannel{0.6},
            {.algorithm = Algorithm::kSoftXor,
            .iterations = 10,
            .fixed = {{4, 2}},
            .window = 3}}}) {
    SCOPED_TRACE(recipe);
    ExpectLadderAsPlainSimulation(BuildRecipe(recipe), channel, settings);
  }
}

TEST(Ladder, AgreesWithPlainSimulationOnAMagneticMediumAndWithPuncturing) {
  RecordingChannel channel = Train({.snr_db = 11.5}, {11, 1});
  channel.passes = 3;
  ExpectLadderAsPlainSimulation(BuildRecipe("array:p=7,gamma=3,q=4"), channel, {.iterations = 10},
                                400'000);
  Code punctured = BuildRecipe("array:p=7,gamma=3");
  punctured.Puncture(std::vector{0, 9});
  ExpectLadderAsPlainSimulation(punctured, AwgnChannel{0.47}, {.iterations = 10});
}

TEST(Ladder, SaysWhatItLeftUnresolved) {
  const Experiment experiment{AwgnChannel{0.15}, {.clip = 40}, {1, 1}};
  const LadderResult floored = *RunLadder(SixPairs(), experiment, {}, {}, {0, 128, 1e-6});
  EXPECT_TRUE(floored.failures.empty());
  EXPECT_FALSE(floored.collapsed);
  EXPECT_NEAR(floored.unresolved, 0.75e-6, 0.25e-6);
  // No move ever makes a bit wrong, so every frame takes the same time.
  const LadderResult stuck =
      *RunLadder(SixPairs(), {BinarySymmetric(1e-12), {}, {1, 1}}, {}, {}, {0, 128, 1e-30});
  EXPECT_TRUE(stuck.collapsed);
  EXPECT_GT(stuck.unresolved, 1e-6);
}

// A 6-cycle grows from any of its three variables, in either direction.
TEST(Planting, APoolCountsTheCyclesOfAGraph) {
  const Code code = BuildRecipe("qc:gamma=4,kappa=12,z=61");
  SeededRandom random(1);
  double growths = 0;
  for (int i = 0; i < 10; ++i)
    growths += SubgraphPool(code, {}, 256, random, {}).Growths(3, 6) / 10;
  EXPECT_NEAR(growths / (6.0 * static_cast<double>(CountShortCycles(code).cycles6)), 1, 0.1);
}

// Plain frames. Of each failure it counts the part that the trials of a proposal own.
class PlantableFailures final : public FrameFeed {
 public:
  PlantableFailures(const Code& code, const Experiment& experiment, const Proposal& proposal,
                    double threshold, uint64_t frames)
      : sampler_(MakeSampler(code, experiment)),
        planting_(code, *sampler_, proposal.planted),
        allocation_(proposal.allocation),
        threshold_(threshold),
        ratios_(sampler_->features()),
        densities_(allocation_.size()),
        left_(frames) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (left_ == 0) return std::nullopt;
    sampler_->Draw(--left_);
    sampler_->Emit(input);
    return left_;
  }

  void Finished(const Decoded& decoded) override {
    if (!decoded.failed) return;
    sampler_->Draw(decoded.frame);
    sampler_->LogRatios(ratios_.data(), 1);
    if (!planting_.Densities(ratios_.data(), 1, densities_)) return;
    const double density =
        std::inner_product(allocation_.begin(), allocation_.end(), densities_.begin(), 0.0);
    count_ += std::min(1.0, density / threshold_);
  }

  double count() const { return count_; }

 private:
  std::unique_ptr<FrameSampler> sampler_;
  Planting planting_;
  std::vector<double> allocation_;
  double threshold_;
  std::vector<float> ratios_;
  std::vector<double> densities_;
  uint64_t left_;
  double count_ = 0;
};

void ExpectPlantingAsPlainSimulation(const Code& code, const Experiment& experiment,
                                     uint64_t frames, double work) {
  const Plantable planted =
      *SurveySubgraphs(code, ValueWeights(code, *MakeSampler(code, experiment)), 1);
  const Estimator estimator =
      Estimate(code, experiment, {},
               {.precision = 0.05, .families = {.planted = planted}, .ladder = false}, work);
  // Diffuse failures have weights without a bound, and are the ladder's. So both sides count only
  // the part of the rate of which no trial carries over a fiftieth.
  double trials = 0;
  for (const TrialsResult& result : estimator.trials())
    trials += static_cast<double>(result.trials);
  const double threshold = 50 / (estimator.rough_rate() * trials);
  const Combination::Mean rate = Combination(estimator.trials(), {}, threshold).rate();
  PlantableFailures plain(code, experiment, estimator.allocation().proposal(), threshold, frames);
  MakeReceiver(code, experiment)->Run(plain, {});
  ExpectRateOfCount(plain.count(), frames, rate.value, rate.effective_samples);
}

// On hard reads this decoder mostly fails on errors that share no check, which hold no subgraph.
TEST(Planting, AgreesWithPlainSimulationOnTheFailuresThatHoldASubgraph) {
  const DecoderSettings settings{Algorithm::kMinSum, Schedule::kLayered, 15, FixedFormat{4, 1},
                                 0.5};
  for (const Channel& channel :
       {Channel(BinarySymmetric(0.002)), Channel(AwgnChannel{0.42}), NlmAt(7)}) {
    SCOPED_TRACE(channel.index());
    ExpectPlantingAsPlainSimulation(BuildRecipe("qc:gamma=3,kappa=16,z=41"),
                                    {channel, settings, {4, 5}}, 4'000'000, 3);
  }
}

TEST(Planting, AgreesWithPlainSimulationOverLargerFields) {
  for (const auto& [recipe, channel, frames] :
       std::vector<std::tuple<const char*, Channel, uint64_t>>{
           {"array:p=11,gamma=3,q=4", AwgnChannel{0.48}, 600'000},
           {"array:p=11,gamma=3,q=4", NlmAt(8), 1'000'000},
           {"scb:p=11,rows=0/1/2,columns=0-8,q=8", NlmAt(10), 10'000}}) {
    SCOPED_TRACE(recipe);
    ExpectPlantingAsPlainSimulation(BuildRecipe(recipe), {channel, {.iterations = 10}, {4, 5}},
                                    frames, 8);
  }
}

TEST(Scattering, AgreesWithPlainSimulationOverLargerFields) {
  for (const auto& [recipe, channel] : std::vector<std::pair<const char*, Channel>>{
           {"array:p=7,gamma=3,q=3", AwgnChannel{0.46}},
           {"array:p=7,gamma=3,q=4", AwgnChannel{0.54}},
           {"scb:p=7,rows=0/1/2,columns=0-5,q=8", NlmAt(11)}}) {
    SCOPED_TRACE(recipe);
    const Code code = BuildRecipe(recipe);
    const Experiment experiment{channel, {.iterations = 10}, {4, 5}};
    const Estimator estimator =
        Estimate(code, experiment, {}, {.families = Scattered(code), .ladder = false}, 3);
    const Combination::Mean rate = estimator.Combined().rate();
    ExpectRateOfPlainSimulation(code, experiment, 600'000, rate.value, rate.effective_samples);
  }
}

// Growing a pool of subgraphs takes longer here than all the trials.
TEST(Estimator, UsesMostOfItsTrialsWhateverItsTasksTakeToSetUp) {
  const Code code = BuildRecipe("array:p=11,gamma=3");
  std::vector<Estimator::Round> rounds;
  const Estimator estimator = Estimate(code, {AwgnChannel{0.35}, {.iterations = 10}, {6, 7}}, {},
                                       {.families = {.planted = *SurveySubgraphs(code, {}, 1)},
                                        .ladder = false,
                                        .most_trials = 2000},
                                       HUGE_VAL, &rounds);
  EXPECT_EQ(estimator.end(), SamplingEnd::kTrials);
  const TrialsRequest& last = rounds.back().trials.back();
  EXPECT_GE(last.first_trial + last.trials, 1000);
}

TEST(Estimator, GivesTheSameFigureOnEveryTarget) {
  const Code code = BuildRecipe("array:p=11,gamma=3");
  const WordList words = reference::Words(code, 4, 2);
  Proposal families = Scattered(code);
  families.planted = *SurveySubgraphs(code, {}, 1);
  // That of the trials alone, that of the ladder alone, the estimate, and the two parts of a rate
  // that is split between them.
  const auto rates = [&] {
    const Estimator estimator =
        Estimate(code, {AwgnChannel{0.35}, {.iterations = 10}, {6, 7}}, words,
                 {.families = families, .most_trials = 700}, HUGE_VAL);
    const double of_trials = Combination(estimator.trials(), {}, 0).rate().value;
    const Combination::Mean split =
        Combination(estimator.trials(), estimator.runs(), 1 / of_trials).rate();
    return std::array{of_trials, Combination({}, estimator.runs(), HUGE_VAL).rate().value,
                      estimator.Combined().rate().value, split.of_trials, split.of_ladder};
  };
  const std::array first = rates();
  for (const double rate : first) ASSERT_GT(rate, 0);
  OnEveryTarget([&] { EXPECT_EQ(rates(), first); });
}

}  // namespace

}  // namespace subfloor
