#pragma once

#include <string>

#include "common/wire/warnings.h"
#include "server/jobs/job_context.h"

namespace subfloor {

// By the main measurements, and those beside them.
Verdict VerdictOf(const v1::Point& before, const v1::Point& after);

// The row of a point's failures that settle in no small set, which is empty if there are none.
const v1::ProfileRow& DiffusePart(const v1::Point& point);
// Whether those are so many that removing every set would gain under 1.5 times.
bool IsDiffuse(const v1::Point& point);

// Completes a round that has its counts of the sets that were removed and left.
void AddUp(v1::Round& round);

// From `before` and `after`, in the result of an optimisation or a tuning.
template <typename Result>
void SetGain(Result& result) {
  const Gain gain = GainOf(RateOf(result.before()), RateOf(result.after()));
  result.set_gain(gain.factor);
  result.set_gain_is_bound(gain.is_bound);
  result.set_gain_is_at_most(gain.is_at_most);
  result.set_gain_is_unreliable(!gain.interval);
  if (gain.interval) result.set_gain_low(gain.interval->low);
  if (gain.interval && !gain.is_bound) result.set_gain_high(gain.interval->high);
}

// Ends an optimisation whose result has `before`, the counts of sets for the new code, and any
// reason why there is none. `after` is that code's measurement. If it is shown to be worse, the
// original is returned.
void Conclude(JobContext& context, const std::string& original, const std::string& changed,
              const v1::Point& after, v1::OptimizeResult& result);

}  // namespace subfloor
