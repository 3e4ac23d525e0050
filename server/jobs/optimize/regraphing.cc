#include "server/jobs/optimize/regraphing.h"

#include <climits>

#include "common/estimate/tuning.h"
#include "common/stats/weights.h"
#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

int Capped(uint64_t count) { return static_cast<int>(std::min<uint64_t>(count, INT_MAX / 2)); }

// Rounded, so that the last bit of a weight does not change the graph.
v1::ProfileRow CauseOf(const SetClass& set_class, double share) {
  v1::ProfileRow cause = ClassMessage(set_class);
  cause.set_share(RoundedToBits(share, 12));
  return cause;
}

}  // namespace

Regraphing::Regraphing(JobSteps& steps)
    : steps_(steps),
      spec_(steps.spec().optimize()),
      change_(steps.context().Remember("change", [&] {
        return GraphChangeOf(*steps.context().GetCode(steps.spec().code().hash()), spec_);
      })) {}

Changes::Traits Regraphing::traits() const {
  return {.name = "graph",
          .doing = change_.circulant > 1 ? "searching shifts" : "swapping edges",
          .usual_rounds = 2,
          .needs_trials = false};
}

HeldOut::Plan Regraphing::ListingFor(const std::string& key, double start, double span) const {
  // Of a round's time.
  constexpr double kSearched = 0.08;
  SearchPlan search = SearchOfSpec(steps_, start + kSearched * span);
  search.effort *= 2 * span;
  return {.search = search,
          .listing = {.oscillating = spec_.oscillating(),
                      .range_given = spec_.has_max_a(),
                      .effort = search.effort},
          .graph = key};
}

std::optional<double> Regraphing::SecondsToSearch(const Guide& guide) const {
  constexpr double kSecondsForEdge = 0.25e-3;
  return kSecondsForEdge * steps_.context().GetCode(guide.experiment.code())->edges();
}

// Every second search goes on from the present graph.
std::vector<v1::TaskSpec> Regraphing::Tasks(const Guide& guide, const Searches& searches) const {
  const double fer = guide.point.fer();
  v1::GraphTask task;
  task.set_code(guide.experiment.code());
  for (const v1::ProfileRow& row : guide.point.profile()) {
    v1::ProfileRow& cause = *task.add_causes() = CauseOf(ClassOf(row), row.share());
    *cause.mutable_example()->mutable_variables() = row.example().variables();
  }
  if (guide.estimator != nullptr) {
    for (const auto& [trap, weight] : guide.estimator->suspects()) {
      v1::ProfileRow& found = *task.add_found() =
          CauseOf(trap.set_class, std::min(tuning::kLargestTrial, weight / fer));
      for (const WrongSymbol& wrong : trap.word)
        found.mutable_example()->add_variables(wrong.variable);
    }
  }
  *task.mutable_known() = earlier_->known();
  for (v1::ProfileRow& row : *task.mutable_known())
    row.set_share(RoundedToBits(row.share() * earlier_fer_ / fer, 12));
  task.set_circulant(change_.circulant);
  task.set_base(spec_.change() == v1::OptimizeSpec::BASE);
  Assign(*task.mutable_kept(), change_.kept);
  task.set_seconds(searches.seconds);
  std::vector<v1::TaskSpec> tasks(searches.count);
  for (int i = 0; i < searches.count; ++i) {
    task.set_seed(searches.first_seed + i);
    task.set_afresh(i % 2 == 0);
    *tasks[i].mutable_graph() = task;
  }
  return tasks;
}

Changes::Found Regraphing::FoundBy(const v1::TaskResult& search) const {
  return {search.graph().code(), -search.graph().predicted_gain()};
}

void Regraphing::Keep(const Guide& guide, const v1::TaskResult& search, v1::Round& round,
                      v1::OptimizeResult& result) {
  earlier_ = &search.graph();
  earlier_fer_ = guide.point.fer();
  round.set_predicted_gain(earlier_->predicted_gain());
  round.set_sets_found(Capped(earlier_->sets_before()));
  round.set_sets_not_removed(Capped(earlier_->sets_after()));
  round.set_sets_removed(std::max(0, round.sets_found() - round.sets_not_removed()));
  result.set_sets_removed(Capped(uint64_t{1} * result.sets_removed() + round.sets_removed()));
  result.set_sets_not_removed(round.sets_not_removed());
  *result.mutable_optimized_against()->mutable_searched() = earlier_->ranges();
}

v1::OptimizeResult::Unchanged Regraphing::WhyNothing(const v1::TaskResult& best) const {
  return best.graph().rank_in_the_way() ? v1::OptimizeResult::RANK_WOULD_CHANGE
                                        : v1::OptimizeResult::NO_BETTER_GRAPH;
}

}  // namespace subfloor
