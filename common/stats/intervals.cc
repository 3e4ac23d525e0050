#include "common/stats/intervals.h"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <limits>
#include <numbers>

namespace subfloor {

constexpr double kTail = 0.025;

Interval RateInterval(uint64_t events, uint64_t trials) {
  const auto hits = static_cast<double>(events);
  const auto misses = static_cast<double>(trials - events);
  return {events == 0 ? 0 : boost::math::ibeta_inv(hits, misses + 1, kTail),
          events == trials ? 1 : boost::math::ibetac_inv(hits + 1, misses, kTail)};
}

double NormalTailInverse(double probability) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(2 * std::max(probability, 1e-300));
}

double StudentWidening(size_t values) {
  const auto freedom = static_cast<double>(values - 1);
  const double x = boost::math::ibeta_inv(freedom / 2, 0.5, 2 * kTail);
  return std::sqrt(freedom * (1 - x) / x) / NormalTailInverse(kTail);
}

double ChanceOfAtLeast(uint64_t events, uint64_t trials, double rate) {
  if (events == 0 || rate >= 1) return 1;
  return boost::math::ibeta(static_cast<double>(events), static_cast<double>(trials - events + 1),
                            rate);
}

// Given the total, the first count is binomial, and its odds are the ratio times that of the
// trials.
Interval RatioInterval(uint64_t events, uint64_t trials, uint64_t other_events,
                       uint64_t other_trials) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (trials == 0 || other_trials == 0) return {0, kInfinity};
  const Interval fraction = RateInterval(events, events + other_events);
  const double trials_ratio = static_cast<double>(trials) / static_cast<double>(other_trials);
  return {fraction.low / (1 - fraction.low) / trials_ratio,
          other_events == 0 ? kInfinity : fraction.high / (1 - fraction.high) / trials_ratio};
}

Interval WeightedInterval(double sum, double squares, double largest, double trials) {
  const double weight = squares / sum;
  const double high_weight = (squares + largest * largest) / (sum + largest);
  return {boost::math::gamma_p_inv(sum / weight, kTail) * weight / trials,
          boost::math::gamma_q_inv((sum + largest) / high_weight, kTail) * high_weight / trials};
}

Interval RatioInterval(double value, Interval interval, double other, Interval other_interval) {
  const double down =
      std::hypot(std::log(interval.low / value), std::log(other_interval.high / other));
  const double up =
      std::hypot(std::log(interval.high / value), std::log(other_interval.low / other));
  return {value / other * std::exp(-down), value / other * std::exp(up)};
}

// The variance of the log is that of the delta method. A few more trials that differ keep the
// interval wide enough where there are hardly any.
Interval PairedRatioInterval(uint64_t events, uint64_t other_events, uint64_t both) {
  constexpr double kMoreThatDiffer = 3;
  const auto first = static_cast<double>(events);
  const auto second = static_cast<double>(other_events);
  const double differ = first + second - 2 * static_cast<double>(both) + kMoreThatDiffer;
  const double factor = std::exp(NormalTailInverse(kTail) * std::sqrt(differ / (first * second)));
  return {first / second / factor, first / second * factor};
}

}  // namespace subfloor
