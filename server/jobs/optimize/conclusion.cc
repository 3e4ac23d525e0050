#include "server/jobs/optimize/conclusion.h"

#include "common/wire/shift_table.h"
#include "common/wire/warnings.h"

namespace subfloor {

bool IsWorse(const v1::Point& before, const v1::Point& after) {
  return IsWorse(RateOf(before), RateOf(after), RateOf(before.check()), RateOf(after.check()));
}

void Conclude(JobContext& context, const std::string& original, const std::string& changed,
              const v1::Point& after, v1::OptimizeResult& result) {
  const bool stays = changed == original || IsWorse(result.before(), after);
  if (result.circulant() > 0) {
    const CirculantArray array =
        ArrayOf(*context.GetCode(stays ? original : changed), result.circulant());
    AssignShifts(*result.mutable_shifts(), array.rows, array.columns, array.blocks);
  }
  if (stays) {
    if (changed != original) {
      *result.mutable_rejected() = after;
      result.set_unchanged(v1::OptimizeResult::MEASURED_WORSE);
    } else if (result.unchanged() == v1::OptimizeResult::UNCHANGED_UNSPECIFIED) {
      result.set_unchanged(v1::OptimizeResult::NO_BETTER_LABELS);
    }
    *result.mutable_after() = result.before();
    result.set_code_hash(original);
    result.set_sets_not_removed(result.sets_removed() + result.sets_not_removed());
    result.set_sets_removed(0);
    result.set_gain(1);
    result.set_gain_low(1);
    result.set_gain_high(1);
    return;
  }
  result.clear_unchanged();
  *result.mutable_after() = after;
  result.set_code_hash(changed);
  result.set_edges_changed(
      CountChangedEdges(*context.GetCode(original), *context.GetCode(changed)));
  const Gain gain = GainOf(RateOf(result.before()), RateOf(after));
  result.set_gain(gain.factor);
  result.set_gain_is_bound(gain.is_bound);
  result.set_gain_is_at_most(gain.is_at_most);
  result.set_gain_is_unreliable(!gain.interval);
  if (gain.interval) result.set_gain_low(gain.interval->low);
  if (gain.interval && !gain.is_bound) result.set_gain_high(gain.interval->high);
}

}  // namespace subfloor
