#pragma once

#include <cstddef>

// The numbers that steer the estimator, all of which were chosen and not derived. Those of the
// first three groups decide only how the work is spent: any value leaves the estimate unbiased.
namespace subfloor::tuning {

// The rounds.

// The first has this many trials, or two for each component, unless the work is short.
inline constexpr double kFirstTrials = 500;
// Each that only learns is this many times the one before, and there are at least this many.
inline constexpr double kGrowth = 4;
inline constexpr int kLearningRounds = 3;
// One that is meant to count gets this many times the work that its precision is predicted to take,
// and this many times that of the round before.
inline constexpr double kMargin = 1.5;
// A round is cut into about this many runs of the ladder, and as many tasks of trials.
inline constexpr double kTasksInRound = 64;
// A task works for at least this many times its setup. Past this long, a round has more of them.
inline constexpr double kSetupsInTask = 4;
inline constexpr double kLongTaskSeconds = 2;
// A run's scatter grows quickly as its population shrinks, so up to the second of these a round
// has few runs and not many.
inline constexpr int kLeastPopulation = 64;
inline constexpr int kSteadyPopulation = 256;
// In a round that is meant to count, the populations add up to this many frames for each failure
// that plain simulation would need, unless that takes longer than this.
inline constexpr double kFramesToCheck = 16;
inline constexpr double kSecondsToCheck = 10;
// The trials and the ladder each keep this part of a round, since a variance may not have shown.
inline constexpr double kLeastPart = 0.15;

// The mixture.

// Neyman's rule counts this many times as much as each other rule.
inline constexpr double kByVariance = 2;
// The power that flattens the number of words in a class, as a guess at its harm.
inline constexpr double kTempering = 0.2;
// A class that never failed is taken to have weighed this part of the rate.
inline constexpr double kUnseen = 1e-10;
// The heaviest failures of a round, whose sets are fed back.
inline constexpr size_t kSuspects = 512;
// A part of a rate or of the work that can be done without.
inline constexpr double kNegligible = 0.02;

// The split between the methods.

// No trial carries over this part of the rate that was expected.
inline constexpr double kLargestTrial = 0.25;
// The lots that skip light trials add at most this part to the variance that the precision allows.
inline constexpr double kVarianceOfLots = 0.2;

// The interval and the warnings.

// Even with perfect mixing, each factor e in the rate adds this much to a run's relative variance,
// over its population.
inline constexpr double kLeastLadderVariance = 1.5;
// With fewer effective samples, the scatter that was seen says little about the next run.
inline constexpr double kLeastSamples = 3;
// An allowance for unmeasured failures that is over this many times the rate is no longer a limit.
inline constexpr double kMostUnmeasured = 3;
// If the largest sets alone find this part of the rate, larger ones may matter.
inline constexpr double kMatters = 0.3;

// The points of a job.

// The plain simulation that a point starts with has at most these frames, and this part of its
// work.
inline constexpr double kCheckFrames = 65536;
inline constexpr double kPartForCheck = 0.04;
// Plain simulation is preferred only where it would see this many failures.
inline constexpr double kLeastErrors = 10;
// Without a limit, a point takes up to this many seconds of work on a long code, and one of a curve
// this many at the usual precision.
inline constexpr double kSecondsForPoint = 240;
inline constexpr double kSecondsForCurvePoint = 30;
// A point that is to hold needs the work of this many of the smallest runs of the ladder.
inline constexpr double kRunsToHold = 4;

}  // namespace subfloor::tuning
