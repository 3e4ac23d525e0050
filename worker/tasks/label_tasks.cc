#include <set>

#include "common/wire/code_blob.h"
#include "common/wire/tally.h"
#include "worker/design/labels/anneal.h"
#include "worker/design/labels/removal.h"
#include "worker/tasks/floor_tasks.h"
#include "worker/tasks/set_blobs.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

WcmVariant VariantOf(v1::OptimizeSpec::Variant variant) {
  if (variant == v1::OptimizeSpec::ELEMENTARY) return WcmVariant::kElementary;
  return variant == v1::OptimizeSpec::BALANCED ? WcmVariant::kBalanced : WcmVariant::kGast;
}

std::vector<std::vector<int>> SetsOfWords(const WordList& words, const SetClass& set_class) {
  std::vector<std::vector<int>> sets;
  const auto listed = words.find(set_class);
  for (size_t i = 0; listed != words.end() && i < listed->second.size(); ++i) {
    if (i % set_class.a == 0) sets.emplace_back();
    sets.back().push_back(listed->second[i].variable);
  }
  return sets;
}

// Visits the selected sets class by class, each with whether it is to be removed as an oscillating
// set.
void VisitSelection(const Code& code, const v1::RemoveSetsTask::Selection& selection, Blobs& blobs,
                    const std::function<void(std::span<const int>, bool)>& visit, int& classes) {
  using Sizes = std::array<int, 4>;
  const Orbits orbits(code, GetSymmetry(blobs, selection.source()));
  ShapeBook shapes(code, SetFamily::kStable);
  std::map<Sizes, std::vector<std::vector<int>>> wanted;
  for (const v1::ProfileRow& row : selection.classes())
    wanted[{row.a(), row.d1(), row.d2(), row.d3()}];
  VisitSource(code, orbits, shapes, GetSource(blobs, selection.source()), 0, 1,
              [&](const SourceSet& found) {
                const SetClass& sizes = found.set.shape->sizes();
                const auto sets = wanted.find({sizes.a, sizes.d1, sizes.d2, sizes.d3});
                if (sets == wanted.end() || sets->second.size() > selection.max_sets()) return true;
                found.visit_copies([&](const Placement& copy) {
                  sets->second.emplace_back(copy.variables.begin(), copy.variables.end());
                });
                return true;
              });
  const WordList words = GetWords(blobs, selection.lists());
  uint64_t room = selection.max_sets();
  std::set<std::pair<Sizes, bool>> taken;
  for (const v1::ProfileRow& row : selection.classes()) {
    const Sizes sizes = {row.a(), row.d1(), row.d2(), row.d3()};
    const bool oscillating = row.kind() == v1::ProfileRow::OST;
    const bool whole = wanted[sizes].size() <= room;
    if (whole && !taken.emplace(sizes, oscillating).second) continue;
    const std::vector<std::vector<int>> sets =
        whole ? wanted[sizes] : SetsOfWords(words, ClassOf(row));
    if (sets.size() > room) continue;
    room -= sets.size();
    for (const std::vector<int>& set : sets) visit(set, oscillating);
    ++classes;
  }
}

std::vector<RemovalTarget> TargetsOf(const Code& code, const v1::RemoveSetsTask& task,
                                     Blobs& blobs) {
  std::vector<RemovalTarget> targets;
  std::set<std::pair<std::vector<int>, bool>> seen;
  bool protect = true;
  int classes = 0;
  const auto add = [&](std::span<const int> set, bool oscillating) {
    std::vector<int> sorted(set.begin(), set.end());
    std::sort(sorted.begin(), sorted.end());
    if (!seen.emplace(std::move(sorted), oscillating).second) return;
    targets.push_back({{set.begin(), set.end()},
                       oscillating ? WcmVariant::kOst : VariantOf(task.variant()),
                       protect,
                       task.in_order() ? classes : 0});
  };
  for (const v1::RemoveSetsTask::Target& target : task.targets()) {
    add({target.variables().data(), target.variables().data() + target.variables_size()},
        target.oscillating());
  }
  for (int i = 0; i < task.selections_size(); ++i) {
    protect = i + 1 < task.selections_size();
    VisitSelection(code, task.selections(i), blobs, add, classes);
  }
  return targets;
}

uint64_t CountGone(const std::vector<bool>& before, const std::vector<bool>& after) {
  uint64_t gone = 0;
  for (size_t i = 0; i < before.size(); ++i) gone += before[i] && !after[i] ? 1 : 0;
  return gone;
}

}  // namespace

std::optional<v1::TaskResult> RunRemoveSets(const v1::RemoveSetsTask& task,
                                            const TaskContext& context) {
  const Code before = context.GetCode(task.code());
  Code code = before;
  const auto outcomes = RemoveSets(
      code, TargetsOf(code, task, context.blobs), task.seed(),
      task.selections().empty() ? WhenCrowded::kGoOn : WhenCrowded::kWorstFirst, context.stop);
  if (!outcomes) return std::nullopt;
  v1::TaskResult result;
  v1::RemoveSetsResult& removal = *result.mutable_remove_sets();
  removal.set_code(context.blobs.Put(CodeToBlob(code)));
  removal.set_targets(static_cast<int>(outcomes->size()));
  removal.set_removed(static_cast<int>(std::ranges::count(*outcomes, Removal::kRemoved)));
  removal.set_not_removed(static_cast<int>(std::ranges::count(*outcomes, Removal::kNotRemovable)));
  removal.set_edges_changed(CountChangedEdges(before, code));
  result.add_blobs(removal.code());
  return result;
}

std::optional<v1::TaskResult> RunAnneal(const v1::AnnealTask& task, const TaskContext& context) {
  using Spec = v1::OptimizeSpec;
  const Code before = context.GetCode(task.experiment().code());
  const Experiment experiment = ExperimentOf(task.experiment(), before);
  std::map<SetClass, ClassContribution> contributions;
  for (const v1::AnnealTask::Harm& measured : task.harms()) {
    contributions[ClassOf(measured.set_class())] = {measured.rate(), measured.exposure()};
  }
  const FerModel model(
      before.field(),
      *MakeSampler(experiment.channel, InputFormat(before, experiment.decoder), experiment.noise),
      contributions);
  const Symmetry symmetry = GetSymmetry(context.blobs, task.source());
  const SetSource source = GetSource(context.blobs, task.source());
  const LabelStructure structure{
      .circulant = task.structure() == Spec::CIRCULANT || task.structure() == Spec::BOTH,
      .coupled = task.structure() == Spec::COUPLED || task.structure() == Spec::BOTH};
  Code code = before;
  const std::optional<Annealed> annealed =
      AnnealLabels(code, symmetry, source, model,
                   {structure, task.evaluations(), task.seed(),
                    GetWords(context.blobs, task.lists()), task.background()},
                   context.stop);
  if (!annealed) return std::nullopt;

  const auto real_in = [&](const Code& labelled) {
    return RealCandidates(labelled, symmetry, source, annealed->candidates);
  };
  const std::vector<bool> real = real_in(code);
  v1::TaskResult result;
  v1::AnnealResult& best = *result.mutable_anneal();
  best.set_code(context.blobs.Put(CodeToBlob(code)));
  best.set_harm(annealed->predicted_fer);
  best.set_candidates(annealed->candidates);
  best.set_real(std::count(real.begin(), real.end(), true));
  best.set_removed(CountGone(real_in(before), real));
  best.set_removed_from_original(task.original() == task.experiment().code()
                                     ? best.removed()
                                     : CountGone(real_in(context.GetCode(task.original())), real));
  best.set_removed_beyond(annealed->removed_beyond);
  best.set_left_beyond(annealed->left_beyond);
  best.set_background(annealed->background);
  result.add_blobs(best.code());
  return result;
}

}  // namespace subfloor
