#include "common/text/gzip.h"
#include "common/wire/sampling.h"
#include "common/wire/tally.h"
#include "worker/estimate/ladder.h"
#include "worker/estimate/planting.h"
#include "worker/estimate/subgraph_pool.h"
#include "worker/estimate/trials.h"
#include "worker/tasks/floor_tasks.h"
#include "worker/tasks/kept_lists.h"
#include "worker/tasks/set_blobs.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

void CompressInputs(std::vector<WeightedFailure>& failures) {
  for (WeightedFailure& failure : failures) {
    if (!failure.input.empty()) failure.input = Gzip(failure.input);
  }
}

}  // namespace

std::optional<v1::TaskResult> RunList(const v1::ListTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  const Orbits orbits(code, GetSymmetry(context.blobs, task.source()));
  const std::optional<Listing> listing =
      ListWords(code, orbits, GetSource(context.blobs, task.source()), task.part(), task.parts(),
                {task.max_words(), task.max_copies()}, context.stop);
  if (!listing) return std::nullopt;
  v1::TaskResult result;
  v1::ListResult& list = *result.mutable_list();
  list.set_blob(context.blobs.Put(WordsToBlob(listing->words)));
  list.set_truncated(!listing->complete);
  for (const auto& [set_class, symbols] : listing->words) {
    (*list.add_classes() = ClassMessage(set_class)).set_count(symbols.size() / set_class.a);
  }
  result.add_blobs(list.blob());
  return result;
}

std::optional<v1::TaskResult> RunSubgraphs(const v1::SubgraphsTask& task,
                                           const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  std::vector<double> value_weights;
  if (code.q() > 2)
    value_weights = ValueWeights(code, *MakeSampler(code, ExperimentOf(task.experiment(), code)));
  const auto plantable = SurveySubgraphs(code, value_weights, task.seed(), context.stop);
  if (!plantable) return std::nullopt;
  v1::TaskResult result;
  *result.mutable_subgraphs() = PlantableMessage(*plantable);
  return result;
}

std::optional<v1::TaskResult> RunTrials(const v1::TrialsTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.experiment().code());
  std::optional<TrialsResult> trials =
      RunTrials(code, ExperimentOf(task.experiment(), code),
                MixtureOf(task.proposal(), task.experiment(), code, context.blobs),
                ProposalOf(task.proposal()), RequestOf(task), context.stop);
  if (!trials) return std::nullopt;
  CompressInputs(trials->failures);
  v1::TaskResult result;
  *result.mutable_trials() = TrialsMessage(*trials);
  return result;
}

std::optional<v1::TaskResult> RunLadder(const v1::LadderTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.experiment().code());
  std::optional<LadderResult> run =
      RunLadder(code, ExperimentOf(task.experiment(), code),
                MixtureOf(task.proposal(), task.experiment(), code, context.blobs),
                ProposalOf(task.proposal()), RequestOf(task), context.stop);
  if (!run) return std::nullopt;
  CompressInputs(run->failures);
  v1::TaskResult result;
  *result.mutable_ladder() = LadderMessage(*run);
  return result;
}

}  // namespace subfloor
