#include "server/jobs/estimate/word_lists.h"

#include <algorithm>
#include <tuple>

#include "common/wire/tally.h"
#include "server/jobs/measurement.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {
namespace {

// This many tasks list the sets of the search, each of which reads them all, and as many the traps.
constexpr int kParts = 8;
// Every failed trial is weighed against the whole list, multiples included.
constexpr double kMaxWordsWithMultiples = 1.5e6;
// This keeps the time to weigh a failure near the time to decode it.
constexpr double kWordsForEachEdge = 60;
// A few seconds' work.
constexpr double kCopiesAtUsualEffort = 2e7;
// The traps travel inside tasks.
constexpr size_t kMaxTraps = 4000;

// In the order in which they are to be listed. Many traps of a class are images of one another, so
// every class first gets a few. The search has the small sets, and a large one matters only if it
// has very few unsatisfied checks.
void AddTraps(std::vector<v1::SetRow> traps, bool oscillating, v1::SetSource& source) {
  constexpr int kFew = 24;
  std::erase_if(traps,
                [&](const v1::SetRow& trap) { return WasSearched(trap, source, oscillating); });
  std::map<std::tuple<int, int, int, int>, int> seen;
  std::vector<std::tuple<int, int, size_t>> order;
  for (size_t i = 0; i < traps.size(); ++i) {
    const v1::SetRow& trap = traps[i];
    order.emplace_back(seen[{trap.a(), trap.b(), trap.d1(), trap.d3()}]++ / kFew,
                       trap.a() + 4 * trap.b(), i);
  }
  std::ranges::sort(order);
  order.resize(std::min(order.size(), kMaxTraps));
  for (const auto& [turn, rank, i] : order) {
    v1::Word& word = *source.add_traps();
    *word.mutable_variables() = traps[i].variables();
    *word.mutable_values() = traps[i].values();
  }
}

double SecondsInImpulse(const Code& code, const v1::Experiment& experiment) {
  const DecodingCost cost = CostOf(code, experiment);
  const double to_grow = std::clamp(60e-9 * code.edges(), 80e-6, 1.5e-3);
  return to_grow + cost.Seconds(1, cost.most_iterations / 3.0);
}

// The traps have room of their own, or the smaller sets of the search would crowd them out.
std::vector<v1::TaskSpec> ListTasks(const Code& code, const std::string& hash,
                                    const v1::SetSource& source, const ListPlan& plan) {
  const double most = kMaxWordsWithMultiples / (code.q() - 1);
  const double usual = std::min(most * std::min(1.0, 4 * plan.effort),
                                kWordsForEachEdge * (code.edges() + code.n()));
  const double effort = plan.range_given ? std::max(1.0, plan.effort) : plan.effort;
  v1::ListTask task;
  task.set_code(hash);
  *task.mutable_source() = source;
  task.mutable_source()->clear_traps();
  task.set_parts(kParts);
  task.set_max_words(static_cast<uint64_t>((plan.range_given ? most : usual) / kParts) + 1);
  task.set_max_copies(static_cast<uint64_t>(kCopiesAtUsualEffort * effort / kParts));
  std::vector<v1::TaskSpec> tasks(kParts);
  for (int part = 0; part < kParts; ++part) (*tasks[part].mutable_list() = task).set_part(part);

  task.mutable_source()->clear_levels();
  task.set_parts(1);
  task.set_max_words(static_cast<uint64_t>(usual / kParts) + 1);
  // Traps of one size may be images of each other, so they all go to the same task.
  std::map<int, v1::ListTask> of_traps;
  for (const v1::Word& trap : source.traps())
    *of_traps.try_emplace(trap.variables_size() % kParts, task)
         .first->second.mutable_source()
         ->add_traps() = trap;
  for (auto& [part, list] : of_traps) *tasks.emplace_back().mutable_list() = std::move(list);
  return tasks;
}

}  // namespace

bool WasSearched(const v1::SetRow& trap, const v1::SetSource& searched, bool oscillating) {
  const bool in_family = trap.kind() <= (oscillating ? v1::ProfileRow::OST : v1::ProfileRow::GAST);
  return in_family && trap.a() <= searched.levels_size() &&
         trap.b() <= searched.levels(trap.a() - 1).range().max_b();
}

double SecondsOfListing(const v1::ListResult& list) {
  constexpr double kSecondsForWord = 1.5e-6;
  double seconds = 0;
  for (const v1::ProfileRow& row : list.classes())
    seconds += kSecondsForWord * static_cast<double>(row.count());
  return seconds;
}

const WordLists* ListWords(JobSteps& steps, const std::string& key,
                           const v1::Experiment& experiment, const v1::SetSource& searched,
                           const ListPlan& plan) {
  JobContext& context = steps.context();
  const std::shared_ptr<const Code> code = context.GetCode(experiment.code());
  const double in_impulse = SecondsInImpulse(*code, experiment);
  const uint64_t impulses =
      plan.impulses.value_or(static_cast<uint64_t>(plan.impulse_seconds / in_impulse));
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
    const std::vector<v1::TaskSpec> tasks = ListTasks(*code, experiment.code(), *source, plan);
    const std::vector<const v1::TaskResult*> results = steps.RunAll(tasks, "listing the sets");
    if (results.size() < tasks.size()) return std::nullopt;
    WordLists lists{.source = *source};
    lists.seconds = static_cast<double>(impulses) * in_impulse;
    v1::Coverage& coverage = lists.coverage;
    for (const v1::SetSource::Level& level : source->levels())
      *coverage.add_searched() = level.range();
    coverage.set_oscillating(plan.oscillating);
    coverage.set_impulses(impulses);
    coverage.set_impulse_sets(source->traps_size());
    for (const v1::TaskResult* result : results) {
      lists.blobs.push_back(result->list().blob());
      lists.seconds += SecondsOfListing(result->list());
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
