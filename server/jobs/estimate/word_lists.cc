#include "server/jobs/estimate/word_lists.h"

#include <algorithm>
#include <tuple>

#include "common/wire/tally.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {
namespace {

// A few tasks make the list, since each has to read the whole source.
constexpr int kParts = 4;
// Every failed trial is weighed against the whole list, multiples included.
constexpr double kMaxWordsWithMultiples = 1.5e6;
// This keeps the time to weigh a failure near the time to decode it.
constexpr double kWordsForEachEdge = 150;
// Each of these is a few seconds' work.
constexpr double kCopiesAtUsualEffort = 2e7;
constexpr double kImpulseTasks = 6;
// The traps travel inside tasks, and one class must not crowd out the others.
constexpr int kMaxTraps = 4000;
constexpr int kMaxTrapsOfClass = 400;

bool WasSearched(const v1::SetRow& trap, const v1::SetSource& searched, bool oscillating) {
  const bool in_family = trap.kind() <= (oscillating ? v1::ProfileRow::OST : v1::ProfileRow::GAST);
  return in_family && trap.a() <= searched.levels_size() &&
         trap.b() <= searched.levels(trap.a() - 1).range().max_b();
}

void AddTraps(std::vector<v1::SetRow> traps, bool oscillating, v1::SetSource& source) {
  std::stable_sort(traps.begin(), traps.end(), [](const v1::SetRow& x, const v1::SetRow& y) {
    return Remoteness(x.a(), x.b()) < Remoteness(y.a(), y.b());
  });
  std::map<std::tuple<int, int, int, int>, int> taken;
  for (const v1::SetRow& trap : traps) {
    if (source.traps_size() == kMaxTraps) return;
    if (WasSearched(trap, source, oscillating)) continue;
    if (++taken[{trap.a(), trap.b(), trap.d1(), trap.d3()}] > kMaxTrapsOfClass) continue;
    v1::Word& word = *source.add_traps();
    *word.mutable_variables() = trap.variables();
    *word.mutable_values() = trap.values();
  }
}

}  // namespace

const WordLists* ListWords(JobSteps& steps, const std::string& key,
                           const v1::Experiment& experiment, const v1::SetSource& searched,
                           const ListPlan& plan) {
  JobContext& context = steps.context();
  const std::shared_ptr<const Code> code = context.GetCode(experiment.code());
  const uint64_t impulses = plan.impulses.value_or(static_cast<uint64_t>(
      kImpulseTasks * plan.effort * static_cast<double>(TrialsInTask(*code, experiment))));
  const v1::SetSource* source =
      context.RememberWhenDone(key + "/traps", [&]() -> std::optional<v1::SetSource> {
        std::optional<std::vector<v1::SetRow>> traps = RunImpulses(steps, experiment, impulses);
        if (!traps) return std::nullopt;
        v1::SetSource widened = searched;
        AddTraps(std::move(*traps), plan.oscillating, widened);
        return widened;
      });
  if (source == nullptr) return nullptr;

  return context.RememberWhenDone(key, [&]() -> std::optional<WordLists> {
    double words = kMaxWordsWithMultiples * std::min(1.0, 4 * plan.effort) / (code->q() - 1);
    if (!plan.range_given) words = std::min(words, kWordsForEachEdge * (code->edges() + code->n()));
    std::vector<v1::TaskSpec> tasks(kParts);
    for (int part = 0; part < kParts; ++part) {
      v1::ListTask& task = *tasks[part].mutable_list();
      task.set_code(experiment.code());
      *task.mutable_source() = *source;
      task.set_part(part);
      task.set_parts(kParts);
      task.set_max_words(static_cast<uint64_t>(words / kParts) + 1);
      task.set_max_copies(static_cast<uint64_t>(kCopiesAtUsualEffort * plan.effort / kParts));
    }
    const std::vector<const v1::TaskResult*> results = steps.RunAll(tasks, "listing the sets");
    if (results.size() < tasks.size()) return std::nullopt;
    WordLists lists{.source = *source};
    v1::Coverage& coverage = lists.coverage;
    for (const v1::SetSource::Level& level : source->levels())
      *coverage.add_searched() = level.range();
    coverage.set_oscillating(plan.oscillating);
    coverage.set_impulses(impulses);
    coverage.set_impulse_sets(source->traps_size());
    for (const v1::TaskResult* result : results) {
      lists.blobs.push_back(result->list().blob());
      if (result->list().truncated()) coverage.set_truncated(true);
      for (const v1::ProfileRow& row : result->list().classes()) {
        lists.classes[ClassOf(row)] += row.count();
        coverage.set_words(coverage.words() + row.count());
      }
    }
    return lists;
  });
}

}  // namespace subfloor
