#pragma once

#include <cstddef>
#include <cstdint>

namespace subfloor {

// A two-sided 95% confidence interval. `high` is infinite when the data give no upper bound.
struct Interval {
  double low = 0;
  double high = 0;
};

// The exact (Clopper-Pearson) interval of a probability seen `events` times in `trials`.
Interval RateInterval(uint64_t events, uint64_t trials);

// The value that a standard normal one exceeds with this probability, which is at most 1/2.
double NormalTailInverse(double probability);

// How many times wider than with a known variance an interval has to be, if the variance comes from
// this many independent values, at least 2: Student's quantile over the normal one.
double StudentWidening(size_t values);

// The chance of `events` or more in `trials`, each with the probability `rate`.
double ChanceOfAtLeast(uint64_t events, uint64_t trials, double rate);

// The exact interval of the first rate over the second, for independent counts of rare events.
// It is conservative for events that are not rare.
Interval RatioInterval(uint64_t events, uint64_t trials, uint64_t other_events,
                       uint64_t other_trials);

// The interval of the mean of a quantity that is 0 in most trials and positive in the rest, from
// its sum, which is not 0, the sum of its squares and its largest value. It is the gamma interval
// of Fay and Feuer (1997), whose upper end allows for one more value as large as that.
Interval WeightedInterval(double sum, double squares, double largest, double trials);

// The interval of the ratio of two independent positive estimates, from their own intervals. On a
// log scale the distances to the limits add in squares (Zou and Donner, 2008), so the ratio
// inherits whatever widened either interval.
Interval RatioInterval(double value, Interval interval, double other, Interval other_interval);

// The interval of the first count over the second, of events in the same trials. `both` had both,
// and neither count is 0. Only the trials in which the two differ make it uncertain.
Interval PairedRatioInterval(uint64_t events, uint64_t other_events, uint64_t both);

}  // namespace subfloor
