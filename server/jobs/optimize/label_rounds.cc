#include "server/jobs/optimize/label_rounds.h"

#include "absl/strings/str_format.h"
#include "common/input_error.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/held_out.h"
#include "server/jobs/measurement.h"
#include "server/jobs/optimize/relabelling.h"

namespace subfloor {

SearchPlan LabelRounds::OwnSearch() const {
  SearchPlan plan{.oscillating = spec_.oscillating(),
                  .effort = steps_.effort(),
                  .deadline = deadlines_.searched};
  if (spec_.has_max_a()) plan.max_a = spec_.max_a();
  if (spec_.has_max_b()) plan.max_b = spec_.max_b();
  return plan;
}

const v1::SetSource* LabelRounds::Search(const std::string& code) {
  return SearchGraph(steps_, "search", code, OwnSearch());
}

bool LabelRounds::HasStructure(const std::string& code) {
  const v1::SymmetryResult* symmetry = FindSymmetry(steps_, code, v1::SetsSpec::ALL);
  if (symmetry == nullptr) return false;
  const bool both = spec_.structure() == v1::OptimizeSpec::BOTH;
  if ((both || spec_.structure() == v1::OptimizeSpec::CIRCULANT) &&
      symmetry->info().circulant() == 1) {
    Refuse("structure: the matrix is not made of circulants");
  }
  if ((both || spec_.structure() == v1::OptimizeSpec::COUPLED) &&
      symmetry->info().positions() == 1) {
    Refuse("structure: the matrix is not a coupled chain");
  }
  return true;
}

// Each call has noise of its own. Nothing while the channel is being prepared.
std::optional<v1::Experiment> LabelRounds::FreshExperiment(const std::string& code) {
  const auto channel = ResolvePoint(steps_.context(), spec_.channel(), 0, code);
  if (!channel) return std::nullopt;
  return MakeExperiment(code, *channel, spec_.decoder(), steps_.spec().seed(), ++streams_);
}

const WordLists* LabelRounds::List(const std::string& key, const std::string& code,
                                   const v1::SetSource& searched) {
  const std::optional<v1::Experiment> impulses = FreshExperiment(code);
  if (!impulses) return nullptr;
  return ListWords(steps_, key + "/words", *impulses, searched,
                   {.oscillating = spec_.oscillating(),
                    .range_given = spec_.has_max_a(),
                    .effort = steps_.effort()});
}

std::optional<std::string> LabelRounds::Run(const std::string& start,
                                            const v1::SetSource& searched) {
  Relabelling relabelling(steps_, start);
  std::string code = start;
  // A round only has to rank the classes.
  constexpr double kRoundPrecision = 0.3;
  // Of a round. The rest goes to the list and the search for labels.
  constexpr double kEstimated = 0.3;
  const double span = (deadlines_.relabelled - deadlines_.searched) / spec_.rounds();
  for (int round = 0; round < spec_.rounds(); ++round) {
    const std::string key = absl::StrFormat("labels/%d", round);
    steps_.set_heading(absl::StrFormat("round %d of %d", round + 1, spec_.rounds()));
    const uint32_t streams_after = streams_ + 2;
    const WordLists* lists = nullptr;
    v1::Experiment experiment;
    PointGroup group(steps_, key + "/trials",
                     {.channel = spec_.channel(),
                      .method = v1::EstimateSpec::LIST,
                      .lists = [&] { return lists; },
                      .feed_back = false,
                      .work = WorkOfPart(steps_, kEstimated * span),
                      .deadline = deadlines_.searched + (round + 0.45) * span,
                      .least_time = 0});
    bool measured = false;
    const auto measure = [&] {
      if ((lists = List(key, code, searched)) == nullptr) return false;
      experiment = *FreshExperiment(code);
      group.Add({experiment, experiment, kRoundPrecision});
      return measured = group.Finish();
    };
    if (steps_.GivesUp(key, measure)) {
      streams_ = streams_after;
      result_.set_unchanged(v1::OptimizeResult::OUT_OF_TIME);
      break;
    }
    if (!measured) return std::nullopt;
    *result_.mutable_optimized_against() = lists->coverage;
    const v1::Point point = *group.PointAt(0);
    if (!point.estimated()) {
      result_.set_unchanged(v1::OptimizeResult::OUT_OF_TIME);
      break;
    }
    if (point.fer() == 0) {
      result_.set_unchanged(lists->classes.empty() ? v1::OptimizeResult::NO_SETS
                                                   : v1::OptimizeResult::NO_FAILURES);
      break;
    }
    // A search for labels cannot be cut short, so none begins too late.
    const bool late =
        code != start && steps_.FractionAtStart(key + "/change") > deadlines_.relabelled;
    if (late) break;
    std::optional<Relabelling::Outcome> outcome;
    const auto relabel = [&] {
      outcome = relabelling.Next(key + "/change", experiment, *lists,
                                 {point.fer(), group.EstimatorAt(0)->allocation().Credits()},
                                 deadlines_.overrun);
      return outcome.has_value();
    };
    if (steps_.GivesUp(key + "/change", relabel)) {
      result_.set_unchanged(v1::OptimizeResult::OUT_OF_TIME);
      break;
    }
    if (!outcome) return std::nullopt;
    if (outcome->code == code) {
      result_.set_unchanged(v1::OptimizeResult::NO_BETTER_LABELS);
      if (relabelling.HasMoreToTry()) continue;
      break;
    }
    v1::Round& report = *result_.add_rounds() = outcome->round;
    v1::Point& shown = *report.mutable_measured() = point;
    // Its failures are not among the job's.
    shown.clear_check();
    for (v1::ProfileRow& row : *shown.mutable_profile()) row.clear_first_failure();
    result_.set_sets_removed(outcome->removed_in_all);
    result_.set_sets_not_removed(report.sets_not_removed());
    code = outcome->code;
  }
  return code;
}

}  // namespace subfloor
