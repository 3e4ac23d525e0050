#include "server/jobs/optimize/conclusion.h"

#include "common/wire/warnings.h"

namespace subfloor {
namespace {

// By the main measurement, or clearly so by the one beside it.
bool IsWorse(const v1::Point& before, const v1::Point& after) {
  return after.fer() > before.fer() ||
         (!after.check().estimated() && after.check().fer_low() > before.check().fer_high());
}

}  // namespace

void Conclude(JobContext& context, const std::string& original, const std::string& relabelled,
              const v1::Point& after, v1::OptimizeResult::Unchanged unchanged,
              v1::OptimizeResult& result) {
  if (relabelled == original || IsWorse(result.before(), after)) {
    if (relabelled != original) *result.mutable_rejected() = after;
    result.set_unchanged(relabelled == original ? unchanged : v1::OptimizeResult::MEASURED_WORSE);
    *result.mutable_after() = result.before();
    result.set_code_hash(original);
    result.set_sets_not_removed(result.sets_removed() + result.sets_not_removed());
    result.set_sets_removed(0);
    result.set_gain(1);
    result.set_gain_low(1);
    result.set_gain_high(1);
    return;
  }
  *result.mutable_after() = after;
  result.set_code_hash(relabelled);
  result.set_edges_changed(
      CountChangedLabels(*context.GetCode(original), *context.GetCode(relabelled)));
  const Gain gain = GainOf(RateOf(result.before()), RateOf(after));
  result.set_gain(gain.factor);
  result.set_gain_is_bound(gain.is_bound);
  result.set_gain_is_unreliable(!gain.interval);
  if (gain.interval) result.set_gain_low(gain.interval->low);
  if (gain.interval && !gain.is_bound) result.set_gain_high(gain.interval->high);
}

}  // namespace subfloor
