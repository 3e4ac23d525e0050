#include "common/report/kinds/optimisation.h"

#include "absl/strings/str_format.h"
#include "common/report/kinds/gain.h"
#include "common/report/text/rates.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

const char* WhyUnchanged(v1::OptimizeResult::Unchanged reason) {
  switch (reason) {
    case v1::OptimizeResult::NO_SETS:
      return "Found no set to remove";
    case v1::OptimizeResult::NO_FAILURES:
      return "Nothing failed at this point";
    case v1::OptimizeResult::NO_BETTER_LABELS:
      return "The search found no better labels against the listed sets";
    case v1::OptimizeResult::NO_BETTER_GRAPH:
      return "The search found no better graph against the failures that were measured";
    case v1::OptimizeResult::RANK_WOULD_CHANGE:
      return "Every better graph that the search found had another rank";
    case v1::OptimizeResult::OUT_OF_TIME:
      return "The time limit was too short for a round on this code";
    default:
      return "Found no labels to change";
  }
}

std::string FormatChanges(const v1::OptimizeSpec& spec, const v1::OptimizeResult& result) {
  if (result.rounds().empty() || !result.rounds(0).has_predicted_gain()) {
    return absl::StrFormat("Removed %s sets by changing %s labels; %s of the %s listed are left.\n",
                           GroupDigits(result.sets_removed()), GroupDigits(result.edges_changed()),
                           GroupDigits(result.sets_not_removed()),
                           GroupDigits(result.sets_removed() + result.sets_not_removed()));
  }
  const bool shifts = result.circulant() > 0;
  std::string text = "Moved or relabelled " + GroupDigits(result.edges_changed()) + " edges";
  if (spec.change() == v1::OptimizeSpec::BASE) {
    text = "Moved or shifted " + GroupDigits(result.edges_changed() / result.circulant()) +
           " circulants";
  } else if (spec.change() != v1::OptimizeSpec::ALL) {
    text = shifts
               ? "Changed " + GroupDigits(result.edges_changed() / result.circulant()) + " shifts"
               : "Moved " + GroupDigits(result.edges_changed()) + " edges";
  }
  if (!result.kept().empty())
    absl::StrAppendFormat(&text, ", and kept %scolumns %s", shifts ? "block " : "", result.kept());
  return text + ".\n";
}

const char* AboutWaterfall(const v1::OptimizeResult& result) {
  if (result.after_curve().empty()) return "The waterfall was not compared.\n";
  return result.waterfall_is_worse() ? "Warning: the waterfall got worse. The new code fails more "
                                       "often at a noisier point.\n"
                                     : "The waterfall is no worse, within the intervals.\n";
}

std::string WhyEnded(const v1::Round& round, const std::string& changes) {
  switch (round.ending()) {
    case v1::Round::NOTHING_LEFT:
      return "nothing left to remove";
    case v1::Round::NO_CHOICES_LEFT:
      return "no " + changes + " left that help";
    case v1::Round::DIFFUSE:
      return "the floor is now diffuse";
    default:
      return "";
  }
}

const char* AboutLastRound(const v1::OptimizeResult& result) {
  switch (result.rounds().empty() ? v1::Round::LAST_UNSPECIFIED
                                  : result.rounds().rbegin()->last()) {
    case v1::Round::ROUNDS:
      return "The rounds ended at --rounds.\n";
    case v1::Round::LIMIT:
      return "The limit left no room for another round.\n";
    case v1::Round::LITTLE_TO_GAIN:
      return "Another round had little to gain.\n";
    case v1::Round::NOTHING_BETTER:
      return "Another round found nothing better.\n";
    default:
      return "";
  }
}

std::string AboutDiffuse(const v1::OptimizeResult& result) {
  if (!result.has_diffuse() || !result.has_after()) return "";
  const v1::OptimizeResult::Diffuse& diffuse = result.diffuse();
  std::string text = absl::StrFormat(
      "The %s code's floor is diffuse at this point, so removing all its sets would gain only "
      "%.2gx%s.",
      diffuse.from_the_start() ? "old" : "new", diffuse.most_gain(),
      diffuse.has_most_gain_high() ? absl::StrFormat(" (at most %.2gx)", diffuse.most_gain_high())
                                   : "");
  if (diffuse.has_sets_dominate()) {
    const v1::Point& point = diffuse.sets_dominate();
    absl::StrAppendFormat(&text, " Its sets dominate at %s, where its FER is %s%s.",
                          FormatPlace(point),
                          FormatRate(point.fer(), point.fer_low(), point.fer_high()),
                          point.lower_bound() ? " or more" : "");
  }
  return text + "\n";
}

}  // namespace

Table RoundsTable(const v1::OptimizeResult& result) {
  Table table({"round", "<changes", "<FER at its start", "sets listed", "removed", "left",
               "edges changed", "<ended with"});
  int number = 0;
  for (const v1::Round& round : result.rounds()) {
    const v1::Point& point = round.measured();
    const char* of_graph = result.circulant() > 0 ? "shifts" : "edges";
    const std::string changes = round.has_predicted_gain() ? of_graph : "labels";
    table.Add({std::to_string(++number), changes,
               FormatRate(point.fer(), point.fer_low(), point.fer_high()),
               GroupDigits(round.sets_removed() + round.sets_not_removed()),
               GroupDigits(round.sets_removed()), GroupDigits(round.sets_not_removed()),
               GroupDigits(round.edges_changed()), WhyEnded(round, changes)});
  }
  return table;
}

std::string FormatOutcome(const v1::OptimizeSpec& spec, const v1::OptimizeResult& result) {
  if (result.has_rejected()) {
    std::string text =
        AboutDiffuse(result) + "Verdict: the new code measured worse, so the code is unchanged.\n";
    if (!result.rejected_code_hash().empty()) {
      absl::StrAppendFormat(&text,
                            "`subfloor jobs show %s --rejected -o FILE` writes the new one.\n",
                            result.job_id());
    }
    return text;
  }
  if (result.edges_changed() == 0) {
    return AboutDiffuse(result) +
           absl::StrFormat("%s, so the code is unchanged.\n", WhyUnchanged(result.unchanged()));
  }
  return FormatChanges(spec, result) + AboutLastRound(result) + AboutDiffuse(result) +
         AboutWaterfall(result) + FormatGain(result);
}

}  // namespace subfloor
