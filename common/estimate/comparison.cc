#include "common/estimate/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace subfloor {
namespace {

Interval GainInterval(const MeasuredRate& before, const MeasuredRate& after) {
  if (!before.effective_samples && !after.effective_samples)
    return RatioInterval(before.errors, before.frames, after.errors, after.frames);
  if (after.fer == 0 || before.fer == 0) {
    return {before.interval.low / after.interval.high,
            after.fer == 0 ? HUGE_VAL : before.interval.high / after.interval.low};
  }
  return RatioInterval(before.fer, before.interval, after.fer, after.interval);
}

// A measurement that was not made has no interval.
bool IsShownLower(const MeasuredRate& lower, const MeasuredRate& higher) {
  return lower.interval.high > 0 && lower.reliable && !lower.lower_bound && higher.fer > 0 &&
         GainInterval(higher, lower).low > 1;
}

}  // namespace

Gain GainOf(const MeasuredRate& before, const MeasuredRate& after) {
  const Interval interval = GainInterval(before, after);
  Gain gain{.factor = interval.low, .is_bound = after.fer == 0};
  if (!gain.is_bound) gain.factor = before.fer / after.fer;
  gain.is_at_most = after.lower_bound && !gain.is_bound;
  if (before.reliable && after.reliable) gain.interval = interval;
  return gain;
}

bool IsClearlyWorse(const MeasuredRate& before, const MeasuredRate& after) {
  return !before.lower_bound && after.interval.low > before.interval.high;
}

Verdict VerdictOf(const MeasuredRate& before, const MeasuredRate& after,
                  const MeasuredRate& plain_before, const MeasuredRate& plain_after) {
  if (IsShownLower(before, after) || IsShownLower(plain_before, after) ||
      IsShownLower(before, plain_after) || IsShownLower(plain_before, plain_after))
    return Verdict::kWorse;
  return IsShownLower(after, before) || IsShownLower(plain_after, before) ? Verdict::kBetter
                                                                          : Verdict::kUndecided;
}

double PrecisionToSettle(const MeasuredRate& before, const MeasuredRate& after, double precision) {
  // A gain that this does not show is too small to matter.
  constexpr double kFinest = 0.05;
  if (before.fer == 0 || after.fer == 0) return precision;
  const double apart = std::abs(std::log(before.fer / after.fer));
  return std::min(precision, std::max(kFinest, std::floor(100 * apart / 2) / 100));
}

bool Contradicts(uint64_t errors, uint64_t frames, double estimate_high) {
  // Every point of every curve makes this test, so it is far stricter than an interval.
  constexpr double kFalseAlarms = 1e-3;
  // However unlikely the estimate makes one failure, one says nothing of the size of the rate.
  constexpr uint64_t kLeastErrors = 2;
  return errors >= kLeastErrors && ChanceOfAtLeast(errors, frames, estimate_high) < kFalseAlarms;
}

std::vector<Placing> RankRates(std::span<const MeasuredRate> rates) {
  std::vector<Placing> ranking(rates.size());
  for (size_t i = 0; i < rates.size(); ++i) ranking[i].index = i;
  std::ranges::stable_sort(ranking, {}, [&](const Placing& placing) {
    return std::pair(rates[placing.index].fer, rates[placing.index].interval.high);
  });
  double lowest_later = HUGE_VAL;
  for (auto placing = ranking.rbegin(); placing != ranking.rend(); ++placing) {
    const MeasuredRate& rate = rates[placing->index];
    placing->clearly_better = placing != ranking.rbegin() && rate.reliable && !rate.lower_bound &&
                              rate.interval.high < lowest_later;
    lowest_later = std::min(lowest_later, rate.interval.low);
  }
  return ranking;
}

}  // namespace subfloor
