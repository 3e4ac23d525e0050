#include "common/estimate/estimator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/estimate/tuning.h"
#include "common/stats/weights.h"

namespace subfloor {
namespace {

// A run holds all its frames' noise, and the coordinator all the results of a round.
constexpr int kMostPopulation = 8192;
constexpr double kMostNoiseBytes = 128 << 20;
constexpr double kMostRequests = 2048;
// The first requests of each kind keep the inputs of some failures.
constexpr size_t kRequestsWithInputs = 4;
// The squares of smaller weights would leave the range of a double.
constexpr double kLowestFloor = 1e-100;

double CountOf(std::span<const TrialsResult> trials) {
  double count = 0;
  for (const TrialsResult& result : trials) count += static_cast<double>(result.trials);
  return count;
}

}  // namespace

Estimator::Estimator(Plan plan, const Estimator* neighbour)
    : plan_(std::move(plan)), allocation_(plan_.listed, plan_.families, plan_.cost) {
  if (neighbour != nullptr) allocation_.StartFrom(neighbour->allocation_);
  learned_.rate = plan_.plain_rate;
  if (allocation_.empty() && !plan_.ladder) end_ = SamplingEnd::kTrials;
}

double Estimator::LadderPart() const {
  if (allocation_.empty() || !plan_.ladder) return plan_.ladder ? 1 : 0;
  return learned_.ladder_part;
}

// What a run leaves out below its floor takes up a negligible part of the interval.
double Estimator::Floor() const {
  return std::max(kLowestFloor,
                  RoundedToBits(tuning::kNegligible * plan_.precision * learned_.rate, 4));
}

double Estimator::SecondsInRun(int population) const {
  if (learned_.seconds_in_climb > 0) return learned_.seconds_in_climb * population;
  return learned_.rate > 0 ? plan_.cost.SecondsInRun(population, Floor())
                           : plan_.cost.SecondsInRun(population);
}

// The trials can look precise and lack a whole kind of failure. Only the ladder would show that,
// and a few small runs of it mostly find nothing.
double Estimator::SecondsToCheck() const {
  if (!plan_.ladder) return 0;
  return std::min(tuning::kSecondsToCheck,
                  tuning::kFramesToCheck * ErrorsFor(plan_.precision) * SecondsInRun(1));
}

double Estimator::SecondsOfSetup(int breadth) const {
  const bool pool = !allocation_.proposal().planted.classes.empty();
  return plan_.cost.setup + (pool ? kSecondsForPool * breadth / kUsualBreadth : 0);
}

double Estimator::SecondsOf(std::span<const TrialsResult> trials) const {
  double seconds = 0;
  for (const TrialsResult& result : trials) {
    seconds += SecondsOfSetup(round_.trials[0].breadth) + result.weighing_seconds +
               plan_.cost.Seconds(static_cast<double>(result.trials),
                                  static_cast<double>(result.iterations));
  }
  return seconds;
}

double Estimator::SecondsOf(std::span<const LadderRun> runs) const {
  double seconds = 0;
  for (const auto& [population, result] : runs) {
    seconds += plan_.cost.setup + result.weighing_seconds +
               plan_.cost.Seconds(2.0 * static_cast<double>(result.frames),
                                  static_cast<double>(result.iterations));
  }
  return seconds;
}

// Even a short allowance leaves room for the rounds that learn.
double Estimator::FirstSeconds(double room) const {
  if (allocation_.empty()) return SecondsInRun(tuning::kLeastPopulation);
  const auto components = static_cast<double>(allocation_.proposal().allocation.size());
  const double fitting =
      room / std::pow(tuning::kGrowth, tuning::kLearningRounds) / allocation_.SecondsInTrial();
  const double trials = std::clamp(fitting, tuning::kFirstTrials / tuning::kGrowth,
                                   std::max(tuning::kFirstTrials, 2 * components));
  return RoundedToBits(trials * allocation_.SecondsInTrial() / (1 - LadderPart()), 3);
}

// Early rounds overstate the work that is wanted, so the choice waits until plain simulation would
// be no more than the next round.
bool Estimator::PlainIsCheaper(double allowance) const {
  if (learned_.rate == 0) return false;
  const double for_error = plan_.plain_frame / learned_.rate;
  const double plain = ErrorsFor(plan_.precision) * for_error;
  return plain < learned_.seconds_wanted && tuning::kLeastErrors * for_error <= allowance &&
         std::min(plain, allowance) <= (tuning::kGrowth - 1) * nominal_seconds_;
}

void Estimator::PlanRound(double allowance, const ListedClasses& fed_back) {
  allocation_.Allocate(fed_back, suspected_);
  const double trials_left =
      plan_.most_trials == UINT64_MAX
          ? HUGE_VAL
          : static_cast<double>(plan_.most_trials - std::min(plan_.most_trials, allocation_.empty()
                                                                                    ? ladder_frames_
                                                                                    : next_trial_));
  const double for_trials =
      allocation_.empty() ? trials_left * plan_.cost.Seconds(2, plan_.cost.most_iterations / 2.0)
                          : trials_left * allocation_.SecondsInTrial() / (1 - LadderPart());
  const double room = std::min(allowance, for_trials);
  const bool out_of_trials =
      allocation_.empty() ? for_trials < counted_seconds_ : trials_left < CountOf(trials_);
  if (rounds_ > 0 && (out_of_trials || allowance < counted_seconds_)) {
    end_ = out_of_trials ? SamplingEnd::kTrials : SamplingEnd::kWork;
    return;
  }
  if (rounds_ == 0) nominal_seconds_ = FirstSeconds(room);
  while (rounds_ > 0 && nominal_seconds_ < tuning::kMargin * planned_seconds_)
    nominal_seconds_ *= tuning::kGrowth;
  if (PlainIsCheaper(allowance)) {
    end_ = SamplingEnd::kPlain;
    return;
  }

  // The interval of a small round is wide also for its few runs, which says nothing of a large one.
  // So a round of the nominal size is tried if the variance alone says that it will do.
  const double foretold =
      std::min(learned_.seconds_wanted, std::max(nominal_seconds_, learned_.seconds_by_variance));
  const double for_check = std::min(SecondsToCheck(), room / 2);
  const double wanted =
      rounds_ < tuning::kLearningRounds
          ? HUGE_VAL
          : std::max({foretold, tuning::kMargin * planned_seconds_, 2 * for_check});
  // One more round of learning is worth while if it leaves a larger one to follow.
  meant_to_count_ =
      rounds_ > 0 && std::min(wanted, room) <= (tuning::kGrowth - 1) * nominal_seconds_;
  // A round that could not be followed by a larger one takes all there is.
  planned_seconds_ = !meant_to_count_                        ? nominal_seconds_
                     : room < (1 + tuning::kMargin) * wanted ? room
                                                             : wanted;
  round_ = {};
  const double for_runs = std::max(LadderPart() * planned_seconds_,
                                   meant_to_count_ ? std::min(for_check, planned_seconds_ / 2) : 0);
  const double of_runs = AddRuns(for_runs, allowance);
  AddTrials(rounds_ == 0
                ? (1 - LadderPart()) * planned_seconds_
                : std::min(planned_seconds_ - std::min(of_runs, for_runs), allowance - of_runs));
}

// The sum of the weights of the trials, in a round of the nominal size.
double Estimator::ExpectedWeight() const {
  if (allocation_.empty()) return 0;
  return learned_.rate * (1 - LadderPart()) * nominal_seconds_ / allocation_.SecondsInTrial();
}

// Returns the seconds that they are to take.
double Estimator::AddRuns(double seconds, double allowance) {
  // The first trials give the runs their floor.
  if (!plan_.ladder || (rounds_ == 0 && !allocation_.empty())) return 0;
  const double most =
      std::clamp<double>(kMostNoiseBytes / static_cast<double>(plan_.cost.noise_bytes),
                         tuning::kLeastPopulation / 2.0, kMostPopulation);
  // The population that one run would have, if it were the only one.
  const double whole = std::max(LadderPart() * nominal_seconds_,
                                meant_to_count_ ? std::min(SecondsToCheck(), seconds) : 0) /
                       SecondsInRun(1);
  const double fitting =
      std::max(whole / tuning::kTasksInRound,
               std::min<double>(tuning::kSteadyPopulation, whole / tuning::kRunsToHold / 2));
  const int population = static_cast<int>(
      RoundedToBits(std::min(most, std::max<double>(tuning::kLeastPopulation, fitting)), 3));
  const double in_run = SecondsInRun(population);
  // A round that may count needs a run more than it needs most of its trials.
  const bool needs_run = allocation_.empty() || !runs_.empty() ||
                         (meant_to_count_ && in_run <= (1 - tuning::kLeastPart) * allowance);
  const double runs =
      std::clamp(std::floor(seconds / in_run), needs_run ? 1.0 : 0.0, kMostRequests);
  const double sum = ExpectedWeight();
  const double least_density =
      sum > 0 ? RoundedToBits(1 / (tuning::kGrowth * learned_.largest_trial * sum), 4) : 0;
  while (static_cast<double>(round_.runs.size()) < runs)
    round_.runs.push_back({next_run_++, population, Floor(),
                           examples_.empty() || round_.runs.size() < kRequestsWithInputs,
                           least_density});
  return runs * in_run;
}

void Estimator::AddTrials(double seconds) {
  if (allocation_.empty()) return;
  const double nominal = (1 - LadderPart()) * nominal_seconds_;
  double in_task = std::min(nominal / tuning::kTasksInRound, tuning::kLongTaskSeconds);
  // A narrow pool is quick to grow, but makes the weights of planted trials uneven.
  const double fitting =
      kUsualBreadth *
      std::max(allocation_.PlantedFraction(), in_task / tuning::kSetupsInTask / kSecondsForPool);
  const int breadth = static_cast<int>(
      std::clamp<double>(RoundedToBits(fitting, 1), kUsualBreadth / 16.0, kUsualBreadth));
  const double setup = SecondsOfSetup(breadth);
  in_task = std::max(
      {in_task, std::min(nominal / 2, tuning::kSetupsInTask * setup), seconds / kMostRequests});
  const double in_trial = allocation_.SecondsInTrial();
  const auto trials = static_cast<uint64_t>(std::ceil(RoundedToBits(in_task / in_trial, 4)));
  const double sum = ExpectedWeight();
  const double light = RoundedToBits(sum * tuning::kVarianceOfLots / ErrorsFor(plan_.precision), 4);
  const double heavy = RoundedToBits(sum * learned_.leeway * learned_.largest_trial, 4);
  const double tasks = std::max(1.0, std::round(seconds / (in_task + setup)));
  for (size_t i = 0; static_cast<double>(i) < tasks && next_trial_ < plan_.most_trials; ++i) {
    const bool keep_inputs = examples_.empty() || i < kRequestsWithInputs;
    round_.trials.push_back({next_trial_, std::min(trials, plan_.most_trials - next_trial_),
                             keep_inputs, light, heavy, breadth});
    next_trial_ += round_.trials.back().trials;
  }
}

bool Estimator::Accept(std::vector<LadderResult> runs, std::vector<TrialsResult> trials,
                       bool out_of_time) {
  ++rounds_;
  std::vector<LadderRun> sized;
  for (LadderResult& run : runs) {
    ladder_frames_ += run.frames;
    sized.push_back({round_.runs[0].population, std::move(run)});
  }
  const double of_trials = SecondsOf(trials);
  const double of_runs = SecondsOf(sized);
  seconds_spent_ += of_trials + of_runs;
  if (out_of_time) {
    end_ = SamplingEnd::kTime;
    if (of_trials + of_runs <= counted_seconds_ || (sized.empty() && !runs_.empty()) ||
        (trials.empty() && !trials_.empty()))
      return false;
  }
  if (!trials.empty()) allocation_.Learn(trials);
  const double count = CountOf(trials);
  for (TrialsResult& result : trials) {
    result.components = {};
    result.union_bounds = {};
  }
  earlier_rate_ = learned_.likely_most;
  trials_ = std::move(trials);
  runs_ = std::move(sized);
  counted_seconds_ = of_trials + of_runs;
  // Without a rate to go by, the ladder counts everything if it ran, and otherwise no trial weighs
  // more than a plain frame.
  const double largest =
      learned_.leeway * (runs_.empty() ? tuning::kLargestTrial : learned_.largest_trial);
  threshold_ = learned_.rate * count > 0 ? 1 / (largest * learned_.rate * count)
               : runs_.empty()           ? 1
                                         : HUGE_VAL;

  const Combination combined = Combined();
  const Combination::Mean& rate = combined.rate();
  const double allowed = (1 + plan_.precision) * rate.value;
  if (meant_to_count_ && !out_of_time && rate.value > 0 && (!runs_.empty() || !plan_.ladder)) {
    if (combined.WholeInterval().high <= allowed) end_ = SamplingEnd::kPrecision;
    // More work would not get a ladder through that collapses so far above the rate.
    if (combined.Unresolved() > tuning::kMostUnmeasured * rate.value &&
        rate.interval.high + combined.Clipped() <= allowed)
      end_ = SamplingEnd::kTrials;
  }
  FindSuspects(combined);
  Learn(combined);
  return true;
}

void Estimator::Learn(const Combination& combined) {
  const Combination::Mean& rate = combined.rate();
  const double of_runs = SecondsOf(runs_);
  learned_.rate = std::max(combined.rough_rate(), runs_.empty() ? plan_.plain_rate : 0);
  learned_.likely_most = learned_.rate * (1 + 1 / std::sqrt(std::max(1.0, rate.effective_samples)));
  // What a blind ladder is handed is lost, so the trials then keep more if the rate may be higher.
  const double higher = learned_.rate > 0 ? combined.WholeInterval().high / learned_.rate : 1;
  learned_.leeway = std::lerp(1, std::clamp(higher, 1.0, tuning::kGrowth * tuning::kGrowth),
                              combined.blindness());
  learned_.seconds_wanted = learned_.seconds_by_variance = HUGE_VAL;
  if (rate.value > 0) {
    learned_.seconds_by_variance = tuning::kMargin * counted_seconds_ * ErrorsFor(plan_.precision) /
                                   rate.effective_samples *
                                   std::pow(1 + combined.Unmeasured() / rate.value, 2);
    const double width = (rate.interval.high + combined.Clipped()) / rate.value - 1;
    learned_.seconds_wanted =
        tuning::kMargin * counted_seconds_ * std::pow(width / plan_.precision, 2);
  }
  learned_.largest_trial = tuning::kLargestTrial;
  if (runs_.empty()) {
    learned_.seconds_wanted /= 1 - LadderPart();
    return;
  }
  learned_.seconds_in_climb = of_runs / static_cast<double>(runs_.size()) / runs_[0].population;
  const double count = CountOf(trials_);
  if (count * learned_.rate == 0) return;
  // The threshold with the least error in the next round, if Neyman's rule divides its work. Each
  // step hands the ladder more, down to where one trial is as light as the lots make it.
  double least = HUGE_VAL;
  const double of_trials = counted_seconds_ - of_runs;
  const double next = tuning::kGrowth * counted_seconds_;
  for (double largest = tuning::kLargestTrial;
       largest * ErrorsFor(plan_.precision) > tuning::kVarianceOfLots; largest /= 2) {
    const Combination::Errors errors =
        combined.ErrorsAt(1 / (largest * learned_.rate * tuning::kGrowth * count));
    const double ladder = errors.ladder_variance * of_runs;
    const double trials = errors.trials_variance * of_trials;
    if (ladder + trials == 0) continue;
    const double part = std::clamp(std::sqrt(ladder) / (std::sqrt(ladder) + std::sqrt(trials)),
                                   tuning::kLeastPart, 1 - tuning::kLeastPart);
    const double error =
        (ladder / part + trials / (1 - part)) / next + errors.missed * errors.missed;
    if (error >= least) continue;
    least = error;
    learned_.ladder_part = RoundedToBits(part, 4);
    learned_.largest_trial = std::min(tuning::kLargestTrial,
                                      largest * tuning::kGrowth * of_trials / ((1 - part) * next));
  }
}

void Estimator::FindSuspects(const Combination& combined) {
  const double count = CountOf(trials_);
  std::map<WrongWord, Suspect> by_word;
  std::vector<WeightedFailure> examples;
  combined.VisitFailures([&](const WeightedFailure& failure, double part) {
    if (!failure.input.empty()) examples.push_back(failure);
    // A trial counts in full here, since the next round is to own what this one had to clip. The
    // rounding keeps the last bit of a weight from changing the list.
    const double weight = failure.listed > 0 ? failure.weight / count : part;
    if (!failure.trap.word.empty() && weight > 0)
      by_word.try_emplace(failure.trap.word, Suspect{failure.trap}).first->second.weight +=
          RoundedToBits(weight, 8);
  });
  if (!examples.empty()) examples_ = std::move(examples);
  suspects_.clear();
  for (auto& [word, suspect] : by_word) suspects_.push_back(std::move(suspect));
  std::ranges::stable_sort(suspects_, std::greater(), &Suspect::weight);
  suspects_.resize(std::min(suspects_.size(), tuning::kSuspects));
  suspected_.clear();
  for (const auto& [trap, weight] : suspects_)
    suspected_[{.a = static_cast<int>(trap.word.size())}] += weight;
}

Estimator::Harvest Estimator::PlanHarvest(double seconds, uint32_t number) const {
  const uint64_t first = (uint64_t{number} + 1) << 40;
  const double in_run = SecondsInRun(tuning::kLeastPopulation);
  const double runs = std::clamp(std::round(LadderPart() * seconds / in_run),
                                 allocation_.empty() ? 1.0 : 0.0, kMostRequests);
  Harvest harvest{.threshold = HUGE_VAL};
  if (!allocation_.empty()) {
    const int breadth = kUsualBreadth / 8;
    const double left = std::max(seconds / 4, seconds - runs * in_run - SecondsOfSetup(breadth));
    const double trials = std::ceil(RoundedToBits(left / allocation_.SecondsInTrial(), 4));
    const double sum = learned_.rate * trials;
    const double light = RoundedToBits(sum * tuning::kVarianceOfLots / ErrorsFor(0.2), 4);
    harvest.trials = {first, static_cast<uint64_t>(trials), false, light, 0, breadth};
    harvest.threshold = sum > 0 ? RoundedToBits(1 / (tuning::kLargestTrial * sum), 4) : 1;
  }
  while (static_cast<double>(harvest.runs.size()) < runs) {
    harvest.runs.push_back({first + harvest.runs.size(), tuning::kLeastPopulation, Floor(), false,
                            allocation_.empty() ? 0 : harvest.threshold});
  }
  return harvest;
}

bool Estimator::IsRoughlyKnown() const { return rounds_ > 1 && (!plan_.ladder || !runs_.empty()); }

// The upper limit of a Poisson count k is near k + 1.96 sqrt(k) + 2.2.
double ErrorsFor(double precision) {
  const double root = (1.96 + std::sqrt(1.96 * 1.96 + 4 * 2.2 * precision)) / (2 * precision);
  return std::min(1e15, std::ceil(root * root));
}

}  // namespace subfloor
