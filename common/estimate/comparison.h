#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/stats/intervals.h"

namespace subfloor {

// A frame error rate, as far as comparing it with another needs.
struct MeasuredRate {
  double fer = 0;  // 0 if nothing failed.
  Interval interval;
  uint64_t frames = 0;
  uint64_t errors = 0;
  // Set for an estimate, whose frames and errors are then biased trials.
  std::optional<double> effective_samples;
  bool reliable = true;      // No warning casts doubt on it.
  bool lower_bound = false;  // The true rate may lie above the interval.
};

// The rate before a change over the rate after it.
struct Gain {
  double factor = 1;
  bool is_bound = false;             // Nothing failed afterwards, so `factor` is the lower limit.
  bool is_at_most = false;           // The rate afterwards is a lower bound.
  std::optional<Interval> interval;  // Left out if either rate is unreliable.
};

// The two rates were measured independently.
Gain GainOf(const MeasuredRate& before, const MeasuredRate& after);

// Whether the rate after a change lies above that before it, beyond what either leaves open.
bool IsClearlyWorse(const MeasuredRate& before, const MeasuredRate& after);

enum class Verdict { kBetter, kWorse, kUndecided };

// On a change, by the main measurements and any plain simulations beside them. A rate is shown to
// be the lower of two only if it is no lower bound itself.
Verdict VerdictOf(const MeasuredRate& before, const MeasuredRate& after,
                  const MeasuredRate& plain_before, const MeasuredRate& plain_after);

// The precision of each rate that would probably tell them apart, and no worse than `precision`.
double PrecisionToSettle(const MeasuredRate& before, const MeasuredRate& after, double precision);

// Whether a plain simulation of the same point saw clearly more failures than an estimate allows.
bool Contradicts(uint64_t errors, uint64_t frames, double estimate_high);

struct Placing {
  size_t index = 0;             // Among the rates that were ranked.
  bool clearly_better = false;  // It is no lower bound, and its interval lies below all later ones.
};

// The lowest rate first. Those in which nothing failed lead, by their upper bounds: a loose bound
// is no evidence against a code.
std::vector<Placing> RankRates(std::span<const MeasuredRate> rates);

}  // namespace subfloor
