#include <cmath>

#include "common/stats/weights.h"
#include "common/wire/code_blob.h"
#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"
#include "worker/design/graph_optimiser/graph_anneal.h"
#include "worker/tasks/floor_tasks.h"

namespace subfloor {

namespace {

std::vector<Cause> CausesOf(const google::protobuf::RepeatedPtrField<v1::ProfileRow>& rows) {
  std::vector<Cause> causes;
  for (const v1::ProfileRow& row : rows)
    causes.push_back({ClassOf(row), row.share(), VectorOf(row.example().variables())});
  return causes;
}

}  // namespace

std::optional<v1::TaskResult> RunGraph(const v1::GraphTask& task, const TaskContext& context) {
  KnownRates known;
  for (const v1::ProfileRow& row : task.known()) known[{row.a(), row.b()}] = row.share();
  const std::optional<AnnealedGraph> annealed =
      AnnealGraph(context.GetCode(task.code()), CausesOf(task.causes()),
                  {task.circulant(), VectorOf(task.kept()), task.seconds(), task.seed(),
                   task.afresh(), known, CausesOf(task.found()), task.base()},
                  context.stop);
  if (!annealed) return std::nullopt;
  v1::TaskResult result;
  v1::GraphResult& graph = *result.mutable_graph();
  graph.set_code(*result.add_blobs() = context.blobs.Put(CodeToBlob(annealed->code)));
  constexpr double kTiny = 1e-12;
  graph.set_predicted_gain(
      RoundedToBits((annealed->before.fer + kTiny) / (annealed->after.fer + kTiny), 16));
  for (const SearchRange& range : annealed->ranges) {
    v1::SizeRange& written = *graph.add_ranges();
    written.set_a(range.size);
    written.set_max_b(range.max_b);
  }
  for (const auto& [size, rate] : annealed->known) {
    v1::ProfileRow& row = *graph.add_known();
    row.set_a(size.first);
    row.set_b(size.second);
    row.set_share(rate);
  }
  graph.set_sets_before(std::llround(annealed->before.sets));
  graph.set_sets_after(std::llround(annealed->after.sets));
  graph.set_rank_in_the_way(annealed->rank_in_the_way);
  return result;
}

}  // namespace subfloor
