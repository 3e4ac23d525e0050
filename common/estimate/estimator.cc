#include "common/estimate/estimator.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>
#include <utility>

#include "common/stats/weights.h"

namespace subfloor {
namespace {

// The pilot goes on to the larger number of rounds while it has found little to go by.
constexpr int kLeastPilotRounds = 3;
constexpr int kMostPilotRounds = 5;
constexpr double kSamplesToGoBy = 10;

// A run's scatter grows quickly as its population shrinks, and a run holds all its frames' noise.
constexpr int kLeastPopulation = 128;
constexpr int kMostPopulation = 8192;
constexpr double kMostNoiseBytes = 128 << 20;

// The interval of a rate that the ladder matters to needs this many runs.
constexpr size_t kRunsForInterval = 8;

// Enough for a large cluster, and few enough for the coordinator to hold.
constexpr size_t kMostRequestsInRound = 512;

// The first requests of each kind after the pilot keep the inputs of some failures.
constexpr size_t kRequestsWithInputs = 6;

}  // namespace

Estimator::Estimator(Plan plan)
    : plan_(std::move(plan)), allocation_(plan_.listed, plan_.families, plan_.cost) {
  if (!allocation_.empty()) {
    PlanPilotRound();
    return;
  }
  in_pilot_ = false;
  if (plan_.ladder) {
    PlanRound({});
  } else {
    end_ = SamplingEnd::kTrials;
  }
}

// Each task first builds its mixture and grows its pool.
double Estimator::SecondsOfSetup() const {
  constexpr double kSecondsForWord = 0.15e-6;
  constexpr double kSecondsForPool = 0.15;
  double setup = proposal().planted.empty() ? 0 : kSecondsForPool;
  for (const auto& [set_class, words] : plan_.listed)
    setup += kSecondsForWord * static_cast<double>(words) * plan_.multiples;
  return setup;
}

// A few times its setup, if the point's time allows.
double Estimator::SecondsInTask() const {
  return std::clamp(3 * SecondsOfSetup(), plan_.seconds / 100, plan_.seconds / 25);
}

double Estimator::SecondsOf(const TrialsResult& result) const {
  return result.weighing_seconds + plan_.cost.Seconds(static_cast<double>(result.trials),
                                                      static_cast<double>(result.iterations));
}

double Estimator::SecondsOfTrials() const {
  double seconds = 0;
  for (const TrialsResult& result : trials_) seconds += SecondsOf(result);
  return holds_pilot_ ? 0 : seconds;
}

double Estimator::SecondsOfRuns() const {
  double seconds = 0;
  for (const LadderRun& run : runs_)
    seconds += plan_.cost.Seconds(2.0 * static_cast<double>(run.result.frames),
                                  static_cast<double>(run.result.iterations));
  return seconds;
}

double Estimator::SecondsInRun(int population) const {
  double so_far = 0;
  for (const LadderRun& run : runs_) so_far += run.population;
  return so_far > 0 ? SecondsOfRuns() / so_far * population : plan_.cost.SecondsInRun(population);
}

TrialsRequest Estimator::NextTrials(double seconds) {
  // A limit on the trials still leaves room for the pilot and a few rounds.
  constexpr uint64_t kLeastTasks = 24;
  const uint64_t left = plan_.most_trials - next_trial_;
  const uint64_t trials =
      std::min({left, std::max<uint64_t>(1, plan_.most_trials / kLeastTasks),
                static_cast<uint64_t>(
                    std::max(64.0, RoundedToBits(seconds / allocation_.SecondsInTrial(), 4)))});
  const size_t counted = (holds_pilot_ ? 0 : trials_.size()) + round_.trials.size();
  const TrialsRequest request{next_trial_, trials, !in_pilot_ && counted < kRequestsWithInputs};
  next_trial_ += trials;
  return request;
}

// The first round knows nothing, and is kept short. But the later ones follow what it has seen, so
// even a slow decoder should try each component in it.
void Estimator::PlanPilotRound() {
  const double for_all =
      std::min(plan_.seconds / 12,
               static_cast<double>(proposal().allocation.size()) * allocation_.SecondsInTrial());
  const double seconds =
      rounds_ == 0 ? std::max(0.3 * SecondsInTask(), for_all) : 0.7 * SecondsInTask();
  for (int i = 0; i < 2 && next_trial_ < plan_.most_trials; ++i)
    round_.trials.push_back(NextTrials(seconds));
}

// Neyman's rule again. Each method keeps a part, since its variance may not have shown itself.
double Estimator::LadderFraction(const Combination::Mean& rate) const {
  if (!plan_.ladder || allocation_.empty()) return plan_.ladder ? 1 : 0;
  if (runs_.empty() || rate.value == 0) return 0.5;
  const double of_ladder = std::sqrt(rate.ladder_variance * SecondsOfRuns());
  const double of_trials = std::sqrt(rate.trials_variance * SecondsOfTrials());
  return std::clamp(std::max(of_ladder / (of_ladder + of_trials), rate.of_ladder / rate.value), 0.2,
                    0.9);
}

// With a slow decoder even the smallest runs may outlast the time limit, which would leave nothing
// but the pilot. So the trials first get the time of one run, unless they need less.
bool Estimator::LadderWaits(const Combination::Mean& rate) const {
  constexpr double kPlentyOfSamples = 40;
  const double in_run = SecondsInRun(kLeastPopulation);
  return plan_.timed && runs_.empty() && !allocation_.empty() && in_run > plan_.seconds / 10 &&
         SecondsOfTrials() < in_run && (holds_pilot_ || rate.effective_samples < kPlentyOfSamples);
}

void Estimator::PlanRound(const Combination::Mean& rate) {
  const double fraction = LadderFraction(rate);
  double of_trials = SecondsOfTrials();
  double of_runs = SecondsOfRuns();
  // Rounds grow by a third, so that the last overshoots the precision by little.
  const double task = SecondsInTask();
  const double goal = of_trials + of_runs + std::max(6 * task, (of_trials + of_runs) / 3);

  // Large runs mix better than many small ones, so they grow while there is room for enough.
  const double in_run = std::max(plan_.seconds / (runs_.empty() ? 40 : 20), of_runs / 8) *
                        std::min(1.0, 2 * fraction);
  const double most =
      std::clamp<double>(kMostNoiseBytes / static_cast<double>(plan_.cost.noise_bytes),
                         kLeastPopulation / 4.0, kMostPopulation);
  const int population = static_cast<int>(RoundedToBits(
      std::min(most, std::max<double>(kLeastPopulation, in_run / SecondsInRun(1))), 3));
  // What a run leaves out below its floor is far inside any interval.
  const double floor = std::max(1e-100, RoundedToBits(0.02 * rate.of_trials, 4));
  const auto add_run = [&] {
    round_.runs.push_back(
        {next_run_++, population, floor, runs_.size() + round_.runs.size() < kRequestsWithInputs});
    of_runs += SecondsInRun(population);
  };
  const bool ladder = plan_.ladder && !LadderWaits(rate);
  while (ladder && runs_.size() + round_.runs.size() < 2) add_run();
  while ((of_trials + of_runs < goal || round_.trials.size() + round_.runs.size() < 2 ||
          (holds_pilot_ && round_.trials.size() < 2)) &&
         round_.trials.size() + round_.runs.size() < kMostRequestsInRound) {
    if (ladder && of_runs <= fraction * (of_trials + of_runs) &&
        !(holds_pilot_ && round_.trials.size() < 2)) {
      // In pairs, which keep two threads busy.
      add_run();
      add_run();
    } else if (next_trial_ < plan_.most_trials) {
      round_.trials.push_back(NextTrials(task));
      of_trials += static_cast<double>(round_.trials.back().trials) * allocation_.SecondsInTrial();
    } else {
      break;
    }
  }
}

// A run that stops as soon as it looks precise stops more often before a heavy failure than after
// one, and so reads low. So the rounds before the last must have foretold that it would be enough.
bool Estimator::IsPrecise(const Combination& combined) {
  const Combination::Mean& rate = combined.rate();
  if (rate.value == 0) return false;
  const double root = std::sqrt(SecondsOfTrials() + SecondsOfRuns());
  const double width = rate.interval.high / rate.value - 1;
  const double foretold = std::exchange(width_in_second_, width * root) / root;
  const size_t runs_needed = rate.of_ladder < 0.1 * rate.value ? 1 : kRunsForInterval;
  const bool enough_runs = !plan_.ladder || runs_.size() >= runs_needed;
  const bool reliable = std::ranges::none_of(DoubtsOf(combined), [](const Warning& doubt) {
    return doubt.kind == WarningKind::kUnreliableWeights;
  });
  return std::max(width, foretold) <= plan_.precision && enough_runs && reliable;
}

void Estimator::Accept(std::vector<LadderResult> runs, std::vector<TrialsResult> trials,
                       bool out_of_time) {
  ++rounds_;
  if (!trials.empty()) allocation_.Learn(trials);
  if (holds_pilot_ && !trials.empty()) trials_.clear();
  if (!trials.empty()) holds_pilot_ = in_pilot_;
  for (TrialsResult& result : trials) {
    seconds_spent_ += SecondsOfSetup() + SecondsOf(result);
    result.components = {};
    trials_.push_back(std::move(result));
  }
  // The runs go by an ownership that the pilot's trials did not have.
  for (size_t i = 0; i < runs.size() && !holds_pilot_; ++i)
    runs_.push_back({round_.runs[i].population, std::move(runs[i])});
  round_ = {};
  if (out_of_time) {
    end_ = SamplingEnd::kTime;
    return;
  }

  const Combination combined = Combined();
  uint64_t ladder_frames = 0;
  for (const LadderRun& run : runs_) ladder_frames += run.result.frames;
  const double spent = seconds_spent_ + SecondsOfRuns();
  const bool enough = spent >= plan_.enough_seconds && DoubtsOf(combined).empty();
  const bool knows_little =
      combined.rate().effective_samples < kSamplesToGoBy || allocation_.CountUntried() > 0;
  if (!in_pilot_ && IsPrecise(combined)) {
    end_ = SamplingEnd::kPrecision;
  } else if ((allocation_.empty() ? ladder_frames : next_trial_) >= plan_.most_trials ||
             (!in_pilot_ && (enough || spent >= plan_.most_seconds))) {
    end_ = SamplingEnd::kTrials;
  } else if (in_pilot_ && rounds_ < (knows_little ? kMostPilotRounds : kLeastPilotRounds)) {
    PlanPilotRound();
  } else {
    if (std::exchange(in_pilot_, false)) allocation_.FixOwnership();
    PlanRound(combined.rate());
  }
}

std::vector<Warning> Estimator::DoubtsOf(const Combination& combined) const {
  std::vector<Warning> doubts = combined.Doubts();
  const int untried = allocation_.CountUntried();
  if (doubts.empty() && untried > 0 && !combined.LadderSeesAll()) {
    doubts.push_back({WarningKind::kUnreliableWeights,
                      absl::StrFormat("too few trials went to %d of the classes that fail, so the "
                                      "rate may lie above the interval; give it more time",
                                      untried)});
  }
  return doubts;
}

std::vector<Warning> Estimator::Doubts() const {
  std::vector<Warning> doubts = DoubtsOf(Combined());
  if (!plan_.ladder) {
    doubts.push_back(
        {WarningKind::kOneMethod,
         "planting alone covers only the failures that hold one of its subgraphs, or many errors"});
  } else if (runs_.empty() && end_ != SamplingEnd::kNotYet) {
    doubts.push_back(
        {WarningKind::kLadderUnsettled,
         "the ladder did not get to run, so diffuse failures may be missing; give it more time"});
  }
  return doubts;
}

// The check takes a 25th of the point's seconds, so a dozen times as much is still less than the
// pilot and the first two rounds.
bool PointBudget::PlainIsCheapest(uint64_t errors_in_check) const {
  return 12 * errors_in_check >= errors;
}

PointBudget BudgetOf(const DecodingCost& cost, double precision, std::optional<double> limit) {
  // What a point that poses no trouble takes. One that does goes on in ever larger rounds.
  const double usual = std::clamp(cost.Seconds(5e5, 5 * 5e5), 20.0, 120.0);
  // A limit is taken to be for two threads. More only get through the rounds sooner.
  const double seconds = RoundedToBits(limit ? std::min(usual, 2 * *limit) : usual, 4);
  // The upper limit of a Poisson count k is near k + 1.96 sqrt(k) + 2.2.
  const double root = (1.96 + std::sqrt(1.96 * 1.96 + 4 * 2.2 * precision)) / (2 * precision);
  return {seconds, static_cast<uint64_t>(std::min(1e15, std::ceil(root * root))),
          static_cast<uint64_t>(
              std::max(256.0, RoundedToBits(seconds / 25 / cost.Seconds(0.5, 3), 4)))};
}

}  // namespace subfloor
