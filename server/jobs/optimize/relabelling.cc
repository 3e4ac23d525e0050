#include "server/jobs/optimize/relabelling.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/stats/weights.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

// Each is of one candidate.
constexpr double kEvaluationsInSecond = 1.6e7;
// The baseline takes the classes that make up this much of the floor, as far as they fit.
constexpr double kDominantFraction = 0.95;
// One task removes them all, and checks each change against those it has removed.
constexpr double kMaxWcmTargets = 50'000;
constexpr uint64_t kMaxOfAllSets = 1'000'000;
constexpr int kUsualWcmRounds = 4;

// Six digits, so that the last bit of a weight does not change the labels.
double Coarse(double value) { return RoundedToBits(value, 20); }

google::protobuf::RepeatedPtrField<std::string> ListsOf(const Guide& guide) {
  google::protobuf::RepeatedPtrField<std::string> hashes(guide.lists->blobs.begin(),
                                                         guide.lists->blobs.end());
  for (std::string& blob : guide.fed_back->Blobs()) hashes.Add(std::move(blob));
  return hashes;
}

}  // namespace

bool HasStructure(JobSteps& steps, const std::string& code) {
  using Spec = v1::OptimizeSpec;
  const v1::SymmetryResult* symmetry = FindSymmetry(steps, code, v1::SetsSpec::ALL);
  if (symmetry == nullptr) return false;
  const Spec::Structure structure = steps.spec().optimize().structure();
  if ((structure == Spec::BOTH || structure == Spec::CIRCULANT) &&
      symmetry->info().circulant() == 1)
    Refuse("structure: the matrix is not made of circulants");
  if ((structure == Spec::BOTH || structure == Spec::COUPLED) && symmetry->info().positions() == 1)
    Refuse("structure: the matrix is not a coupled chain");
  return true;
}

Changes::Traits Relabelling::traits() const {
  return {.name = "labels",
          .doing = anneals() ? "searching labels" : "removing sets",
          .usual_rounds = anneals() ? 2 : kUsualWcmRounds,
          .needs_trials = true};
}

// Every labelling has the same search.
HeldOut::Plan Relabelling::ListingFor(const std::string& /*key*/, double /*start*/,
                                      double span) const {
  return {.search = search_,
          .listing = {.oscillating = spec_.oscillating(),
                      .range_given = spec_.has_max_a(),
                      .effort = steps_.effort(),
                      .impulse_seconds = 0.2 * span * steps_.planned_seconds()}};
}

// A class answers for the failures that ended in it, by whichever method they were found. Or, if
// that is more, for those that its listed words led to, since a set is often entered by a smaller
// one.
Relabelling::Contributions Relabelling::ContributionsOf(const Guide& guide) {
  const double floor = guide.point.fer();
  const Allocation& allocation = guide.estimator->allocation();
  double of_list = 0;
  for (const auto& method : guide.point.methods())
    of_list += method.method() == v1::EstimateSpec::LIST ? method.fer() / floor : 0;
  Contributions contributions;
  for (const auto& [set_class, credit] : allocation.Credits())
    contributions[set_class] = {credit.fraction * of_list, credit.union_bound / floor};
  const ListedClasses sizes = guide.fed_back->Sizes();
  for (const auto& [set_class, words] : guide.fed_back->Classes()) {
    const double part =
        static_cast<double>(words) / static_cast<double>(sizes.at(SizeOf(set_class)));
    double& bound = contributions[set_class].union_bound;
    bound = std::max(bound, part * allocation.UnionBoundOf(SizeOf(set_class)) / floor);
  }
  for (const v1::ProfileRow& row : guide.point.profile()) {
    double& rate = contributions[ClassOf(row)].rate;
    rate = std::max(rate, row.share());
  }
  // No label is chosen against a word that is not stable.
  std::erase_if(contributions, [](const auto& entry) {
    return entry.second.union_bound == 0 || entry.first.kind > SetKind::kOst;
  });
  return contributions;
}

bool Relabelling::Learn(const Guide& guide) {
  // As in the paper's Algorithm 1, oscillating sets are chosen by the profile of the code that has
  // lost its absorbing sets.
  held_back_ = !anneals() && spec_.oscillating() &&
               2 * (std::ssize(lessons_) + 1) <= std::min(spec_.rounds(), kUsualWcmRounds);
  lessons_.push_back({guide, ContributionsOf(guide), held_back_});
  return std::ranges::any_of(lessons_.back().contributions,
                             [](const auto& entry) { return entry.second.rate > 0; });
}

// Searches of one length end within a few percent of each other, but a short one leaves out
// candidates. About one in q - 1 of those is a word of the list.
std::optional<double> Relabelling::SecondsToSearch(const Guide& guide) const {
  constexpr double kEvaluationsForCandidate = 1000;
  if (!anneals()) return std::nullopt;
  const int multiples = steps_.context().GetCode(start_)->q() - 1;
  return kEvaluationsForCandidate / kEvaluationsInSecond * multiples *
         static_cast<double>(guide.lists->coverage.words() + 1);
}

// That of the list, and the sets beyond its search that heavy failures ended in.
v1::SetSource Relabelling::SourceOf(const Guide& guide) const {
  constexpr double kLeastShare = 1e-3;
  v1::SetSource source = guide.lists->source;
  for (const auto& [trap, weight] : guide.estimator->suspects()) {
    if (weight > kLeastShare * guide.point.fer() && trap.word.size() <= kMaxTrapSize &&
        !WasSearched(SetMessage(trap.set_class, trap.word), source, spec_.oscillating()))
      *source.add_traps() = WordMessage(trap.word);
  }
  return source;
}

// Each round counts alike, however low its floor.
v1::AnnealTask Relabelling::Annealing(const Guide& guide, double seconds) const {
  v1::AnnealTask task;
  *task.mutable_experiment() = guide.experiment;
  task.set_original(start_);
  *task.mutable_source() = SourceOf(guide);
  Contributions sums;
  for (const Lesson& lesson : lessons_) {
    if (&lesson != &lessons_.back())
      task.mutable_source()->mutable_traps()->MergeFrom(SourceOf(lesson.guide).traps());
    for (const auto& [set_class, contribution] : lesson.contributions) {
      sums[set_class].rate += contribution.rate;
      sums[set_class].union_bound += contribution.union_bound;
    }
  }
  for (const auto& [set_class, sum] : sums) {
    v1::AnnealTask::Harm& harm = *task.add_harms();
    *harm.mutable_set_class() = ClassMessage(set_class);
    harm.set_rate(Coarse(sum.rate));
    harm.set_exposure(Coarse(sum.union_bound));
  }
  *task.mutable_lists() = ListsOf(guide);
  task.set_background(Coarse(background_));
  task.set_structure(spec_.structure());
  task.set_evaluations(static_cast<uint64_t>(kEvaluationsInSecond * seconds));
  return task;
}

v1::RemoveSetsTask::Selection Relabelling::DominantClasses(const Lesson& lesson) const {
  const WordLists& lists = *lesson.guide.lists;
  const SetKind last_kind =
      spec_.oscillating() && !lesson.held_back ? SetKind::kOst : SetKind::kGast;
  std::vector<std::pair<double, SetClass>> by_rate;
  double total = 0;
  for (const auto& [set_class, contribution] : lesson.contributions)
    total += by_rate.emplace_back(Coarse(contribution.rate), set_class).first;
  std::ranges::sort(by_rate, std::greater());
  v1::RemoveSetsTask::Selection selection;
  *selection.mutable_source() = SourceOf(lesson.guide);
  *selection.mutable_lists() = ListsOf(lesson.guide);
  const bool all = spec_.all_sets();
  selection.set_max_sets(
      all ? kMaxOfAllSets
          : static_cast<uint64_t>(kMaxWcmTargets * std::min(1.0, 2 * steps_.effort())));
  double covered = 0;
  for (const auto& [rate, set_class] : by_rate) {
    if (!all && (covered >= kDominantFraction * total || rate == 0)) break;
    if (all && set_class.a > lists.source.levels_size()) continue;
    covered += rate;
    if (set_class.kind <= last_kind) *selection.add_classes() = ClassMessage(set_class);
  }
  return selection;
}

std::vector<v1::TaskSpec> Relabelling::Tasks(const Guide& guide, const Searches& searches) const {
  v1::TaskSpec task;
  if (anneals()) {
    *task.mutable_anneal() = Annealing(guide, searches.seconds);
  } else {
    v1::RemoveSetsTask& removal = *task.mutable_remove_sets();
    removal.set_code(guide.experiment.code());
    removal.set_variant(spec_.variant());
    // The many harmless small sets would otherwise leave no label free for those that matter.
    removal.set_in_order(spec_.all_sets());
    for (const Lesson& lesson : lessons_) *removal.add_selections() = DominantClasses(lesson);
  }
  std::vector<v1::TaskSpec> tasks(searches.count, task);
  for (uint64_t seed = searches.first_seed; v1::TaskSpec & each : tasks) {
    if (anneals()) each.mutable_anneal()->set_seed(seed++);
    if (!anneals()) each.mutable_remove_sets()->set_seed(seed++);
  }
  return tasks;
}

Changes::Found Relabelling::FoundBy(const v1::TaskResult& search) const {
  if (anneals()) return {search.anneal().code(), search.anneal().harm()};
  return {search.remove_sets().code(), static_cast<double>(search.remove_sets().not_removed())};
}

void Relabelling::Keep(const Guide& guide, const v1::TaskResult& search, v1::Round& round,
                       v1::OptimizeResult& result) {
  if (anneals()) {
    const v1::AnnealResult& annealed = search.anneal();
    round.set_sets_found(static_cast<int>(annealed.candidates()));
    round.set_sets_removed(static_cast<int>(annealed.removed() + annealed.removed_beyond()));
    round.set_sets_not_removed(static_cast<int>(annealed.real() + annealed.left_beyond()));
    removed_ += static_cast<int>(annealed.removed_beyond());
    result.set_sets_removed(removed_ + static_cast<int>(annealed.removed_from_original()));
    background_ = annealed.background();
  } else {
    const v1::RemoveSetsResult& removal = search.remove_sets();
    round.set_sets_found(removal.targets() - std::exchange(targets_, removal.targets()));
    round.set_sets_removed(removal.removed());
    round.set_sets_not_removed(removal.not_removed());
    result.set_sets_removed(removed_ += removal.removed());
  }
  result.set_sets_not_removed(round.sets_not_removed());
  *result.mutable_optimized_against() = guide.lists->coverage;
}

v1::OptimizeResult::Unchanged Relabelling::WhyNothing(const v1::TaskResult& /*best*/) const {
  return v1::OptimizeResult::NO_BETTER_LABELS;
}

}  // namespace subfloor
