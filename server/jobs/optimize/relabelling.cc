#include "server/jobs/optimize/relabelling.h"

#include <algorithm>

#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

// Independent searches, of which the best is kept. Two keep a laptop busy.
constexpr int kRestarts = 2;
// About a minute and a half of one thread, in a job of five minutes.
constexpr double kEvaluationsInAll = 1.5e9;
// The baseline takes the classes that make up this much of the floor, as far as they fit.
constexpr double kDominantFraction = 0.95;
// One task removes them all, and checks each change against those it has removed.
constexpr double kMaxWcmTargets = 50'000;
constexpr uint64_t kMaxOfAllSets = 1'000'000;

// Six digits, so that the last bit of a weight does not change the labels.
double Coarse(double value) { return RoundedToBits(value, 20); }

}  // namespace

std::optional<Relabelling::Outcome> Relabelling::Next(const std::string& key,
                                                      const v1::Experiment& experiment,
                                                      const WordLists& lists, const Causes& causes,
                                                      double deadline) {
  JobContext& context = steps_.context();
  const bool anneal = steps_.spec().optimize().method() == v1::OptimizeSpec::ANNEAL;
  ++rounds_;
  lists_.push_back(&lists);
  // Each round counts alike, however low its floor.
  for (const auto& [set_class, credit] : causes.credits) {
    contributions_[set_class].rate += credit.fraction;
    contributions_[set_class].union_bound += credit.union_bound / causes.floor;
  }
  if (!anneal) SelectDominantClasses(lists, causes);

  using Results = std::vector<const v1::TaskResult*>;
  const Results* results = context.RememberWhenDone(key, [&]() -> std::optional<Results> {
    std::vector<v1::TaskSpec> tasks(1);
    if (anneal) {
      tasks = AnnealTasks(experiment, lists);
    } else {
      removal_.set_code(experiment.code());
      removal_.set_variant(steps_.spec().optimize().variant());
      removal_.set_seed(steps_.spec().seed() + rounds_);
      *tasks[0].mutable_remove_sets() = removal_;
    }
    const JobSteps::Batch batch = steps_.RunUntil(
        key, deadline, tasks, anneal ? "searching labels" : "removing sets", /*at_least=*/1);
    return batch.ended() ? std::optional(batch.results) : std::nullopt;
  });
  if (results == nullptr) return std::nullopt;

  Outcome outcome{.code = experiment.code()};
  if (results->empty()) return outcome;
  if (anneal) {
    const v1::AnnealResult& best =
        (*std::min_element(results->begin(), results->end(), [](const auto* a, const auto* b) {
          return a->anneal().harm() < b->anneal().harm();
        }))->anneal();
    outcome.code = best.code();
    outcome.round.set_sets_found(static_cast<int>(best.candidates()));
    outcome.round.set_sets_removed(static_cast<int>(best.removed()));
    outcome.round.set_sets_not_removed(static_cast<int>(best.real()));
    outcome.removed_in_all = static_cast<int>(best.removed_from_original());
  } else {
    const v1::RemoveSetsResult& removal = results->front()->remove_sets();
    outcome.code = removal.code();
    outcome.round.set_sets_found(removal.targets() - std::exchange(targets_, removal.targets()));
    outcome.round.set_sets_removed(removal.removed());
    outcome.round.set_sets_not_removed(removal.not_removed());
    outcome.removed_in_all = removed_ += removal.removed();
  }
  outcome.round.set_edges_changed(
      CountChangedEdges(*context.GetCode(experiment.code()), *context.GetCode(outcome.code)));
  return outcome;
}

std::vector<v1::TaskSpec> Relabelling::AnnealTasks(const v1::Experiment& experiment,
                                                   const WordLists& lists) const {
  const v1::OptimizeSpec& spec = steps_.spec().optimize();
  v1::AnnealTask task;
  *task.mutable_experiment() = experiment;
  task.set_original(start_);
  *task.mutable_source() = lists.source;
  for (const WordLists* earlier : lists_) {
    if (earlier != &lists)
      task.mutable_source()->mutable_traps()->MergeFrom(earlier->source.traps());
  }
  for (const auto& [set_class, contribution] : contributions_) {
    v1::AnnealTask::Harm& message = *task.add_harms();
    *message.mutable_set_class() = ClassMessage(set_class);
    message.set_rate(Coarse(contribution.rate));
    message.set_exposure(Coarse(contribution.union_bound));
  }
  task.set_structure(spec.structure());
  const double fraction = steps_.limit() ? 1.0 / spec.rounds() : 0.5;
  task.set_evaluations(static_cast<uint64_t>(kEvaluationsInAll * steps_.effort() * fraction));
  std::vector<v1::TaskSpec> tasks(kRestarts);
  for (int restart = 0; restart < kRestarts; ++restart) {
    task.set_seed(MixBits(steps_.spec().seed()) + rounds_ * kRestarts + restart);
    *tasks[restart].mutable_anneal() = task;
  }
  return tasks;
}

void Relabelling::SelectDominantClasses(const WordLists& lists, const Causes& causes) {
  // As in the paper's Algorithm 1, oscillating sets are chosen by the profile of the code that has
  // lost its absorbing sets.
  const v1::OptimizeSpec& spec = steps_.spec().optimize();
  held_back_ = spec.oscillating() && 2 * rounds_ <= spec.rounds();
  const SetKind last_kind = spec.oscillating() && !held_back_ ? SetKind::kOst : SetKind::kGast;
  std::vector<std::pair<double, SetClass>> by_fraction;
  by_fraction.reserve(causes.credits.size());
  for (const auto& [set_class, credit] : causes.credits)
    by_fraction.emplace_back(Coarse(credit.fraction), set_class);
  std::sort(by_fraction.rbegin(), by_fraction.rend());
  v1::RemoveSetsTask::Selection& selection = *removal_.add_selections();
  *selection.mutable_source() = lists.source;
  selection.mutable_lists()->Add(lists.blobs.begin(), lists.blobs.end());
  const bool all = spec.all_sets();
  // The many harmless small sets would otherwise leave no label free for those that matter.
  removal_.set_in_order(all);
  selection.set_max_sets(
      all ? kMaxOfAllSets
          : static_cast<uint64_t>(kMaxWcmTargets * std::min(1.0, 2 * steps_.effort())));
  double covered = 0;
  for (const auto& [fraction, set_class] : by_fraction) {
    if (!all && (covered >= kDominantFraction || fraction == 0)) break;
    if (all && set_class.a > lists.source.levels_size()) continue;
    covered += fraction;
    if (set_class.kind <= last_kind) *selection.add_classes() = ClassMessage(set_class);
  }
}

}  // namespace subfloor
