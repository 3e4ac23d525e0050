#include "server/jobs/gain/conclusion.h"

#include <algorithm>

#include "common/wire/shift_table.h"
#include "common/wire/warnings.h"

namespace subfloor {

namespace {

void NoteDiffuse(const v1::Point& after, v1::OptimizeResult& result) {
  if (IsDiffuse(after) && !result.rounds().empty())
    result.mutable_rounds()->rbegin()->set_ending(v1::Round::DIFFUSE);
  const bool from_the_start = IsDiffuse(result.before());
  if (!from_the_start && !IsDiffuse(result.after())) return;
  const v1::Point& point = from_the_start ? result.before() : result.after();
  const v1::ProfileRow& part = DiffusePart(point);
  v1::OptimizeResult::Diffuse& diffuse = *result.mutable_diffuse();
  diffuse.set_from_the_start(from_the_start);
  diffuse.set_most_gain(1 / part.share());
  // The sets have at most their own upper limits, and all that was not measured.
  double of_sets = point.unmeasured();
  for (const v1::ProfileRow& row : point.profile()) of_sets += &row == &part ? 0 : row.fer_high();
  if (!point.lower_bound() && part.fer_low() > 0)
    diffuse.set_most_gain_high(std::min(point.fer_high(), part.fer_low() + of_sets) /
                               part.fer_low());
}

void ReturnOriginal(const std::string& original, v1::OptimizeResult& result) {
  *result.mutable_after() = result.before();
  result.set_code_hash(original);
  result.set_sets_not_removed(result.sets_removed() + result.sets_not_removed());
  result.set_sets_removed(0);
  result.set_gain(1);
  result.set_gain_low(1);
  result.set_gain_high(1);
}

}  // namespace

Verdict VerdictOf(const v1::Point& before, const v1::Point& after) {
  return VerdictOf(RateOf(before), RateOf(after), RateOf(before.check()), RateOf(after.check()));
}

const v1::ProfileRow& DiffusePart(const v1::Point& point) {
  const auto found =
      std::ranges::find(point.profile(), v1::ProfileRow::NOT_CONVERGED, &v1::ProfileRow::kind);
  return found == point.profile().end() ? v1::ProfileRow::default_instance() : *found;
}

bool IsDiffuse(const v1::Point& point) { return DiffusePart(point).share() > 2.0 / 3; }

void AddUp(v1::Round& round) {
  round.set_sets_listed(round.sets_removed() + round.sets_not_removed());
  // A graph may have no set that is listed, and still have cycles to lose.
  const bool all_gone = round.sets_removed() > 0 && round.sets_not_removed() == 0;
  round.set_ending(all_gone ? v1::Round::NOTHING_LEFT : v1::Round::NO_CHOICES_LEFT);
}

void Conclude(JobContext& context, const std::string& original, const std::string& changed,
              const v1::Point& after, v1::OptimizeResult& result) {
  using Result = v1::OptimizeResult;
  const Verdict verdict = VerdictOf(result.before(), after);
  const bool stays = changed == original || verdict == Verdict::kWorse;
  if (result.circulant() > 0) {
    const CirculantArray array =
        ArrayOf(*context.GetCode(stays ? original : changed), result.circulant());
    AssignShifts(*result.mutable_shifts(), array.rows, array.columns, array.blocks);
  }
  result.set_sets_listed(result.sets_removed() + result.sets_not_removed());
  if (changed == original) {
    if (result.unchanged() == Result::UNCHANGED_UNSPECIFIED)
      result.set_unchanged(Result::NO_BETTER_LABELS);
    ReturnOriginal(original, result);
  } else if (stays) {
    result.set_verdict(Result::WORSE);
    result.set_unchanged(Result::MEASURED_WORSE);
    *result.mutable_rejected() = after;
    result.set_rejected_code_hash(changed);
    ReturnOriginal(original, result);
  } else {
    result.set_verdict(verdict == Verdict::kBetter ? Result::BETTER : Result::UNDECIDED);
    result.clear_unchanged();
    *result.mutable_after() = after;
    result.set_code_hash(changed);
    result.set_edges_changed(
        CountChangedEdges(*context.GetCode(original), *context.GetCode(changed)));
    SetGain(result);
  }
  NoteDiffuse(after, result);
}

}  // namespace subfloor
