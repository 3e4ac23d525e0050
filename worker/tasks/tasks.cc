#include "worker/tasks/tasks.h"

#include <bit>

#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/seeded_random.h"
#include "common/stop_scope.h"
#include "common/wire/channels/channel.h"
#include "common/wire/code_blob.h"
#include "common/wire/experiment.h"
#include "common/wire/tally.h"
#include "common/wire/task_method.h"
#include "worker/tasks/analysis_tasks.h"
#include "worker/tasks/channel_task.h"
#include "worker/tasks/design_task.h"
#include "worker/tasks/floor_tasks.h"
#include "worker/tasks/tune_tasks.h"

namespace subfloor {
namespace {

using Result = std::optional<v1::TaskResult>;

Result RunRank(const v1::RankTask& task, const TaskContext& context) {
  v1::TaskResult result;
  result.mutable_rank()->set_rank(Rank(context.GetCode(task.code())));
  return result;
}

Result RunLabel(const v1::LabelTask& task, const TaskContext& context) {
  v1::TaskResult result;
  result.set_label(context.blobs.Put(
      CodeToBlob(WithRandomLabels(context.GetCode(task.code()), Field(task.q()), task.seed()))));
  result.add_blobs(result.label());
  return result;
}

Result RunSimulate(const v1::SimulateTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.experiment().code());
  const std::vector<uint64_t> bounds(task.bounds().begin(), task.bounds().end());
  const auto tallies = Simulate(code, ExperimentOf(task.experiment(), code), bounds, context.stop);
  if (!tallies) return std::nullopt;
  v1::TaskResult result;
  for (const Tally& tally : *tallies)
    *result.mutable_simulate()->add_blocks() = BlockMessage(tally);
  return result;
}

NoiseKey NoiseOf(const v1::Experiment& message) {
  return NoiseAt(message.seed(), SweepPlaceOf(message.channel()).value, message.stream());
}

Result RunKind(const v1::TaskSpec& task, const TaskContext& context) {
  switch (task.kind_case()) {
    case v1::TaskSpec::kRank:
      return RunRank(task.rank(), context);
    case v1::TaskSpec::kSimulate:
      return RunSimulate(task.simulate(), context);
    case v1::TaskSpec::kRemoveSets:
      return RunRemoveSets(task.remove_sets(), context);
    case v1::TaskSpec::kSymmetry:
      return RunSymmetry(task.symmetry(), context);
    case v1::TaskSpec::kSearch:
      return RunSearch(task.search(), context);
    case v1::TaskSpec::kImpulse:
      return RunImpulse(task.impulse(), context);
    case v1::TaskSpec::kList:
      return RunList(task.list(), context);
    case v1::TaskSpec::kAnneal:
      return RunAnneal(task.anneal(), context);
    case v1::TaskSpec::kChannel:
      return RunChannel(task.channel());
    case v1::TaskSpec::kDesign:
      return RunDesign(task.design(), context);
    case v1::TaskSpec::kLabel:
      return RunLabel(task.label(), context);
    case v1::TaskSpec::kSubgraphs:
      return RunSubgraphs(task.subgraphs(), context);
    case v1::TaskSpec::kTrials:
      return RunTrials(task.trials(), context);
    case v1::TaskSpec::kLadder:
      return RunLadder(task.ladder(), context);
    case v1::TaskSpec::kGraph:
      return RunGraph(task.graph(), context);
    case v1::TaskSpec::kPaired:
      return RunPaired(task.paired(), context);
    case v1::TaskSpec::kTune:
      return RunTune(task.tune(), context);
    case v1::TaskSpec::kThreshold:
      return RunThreshold(task.threshold(), context);
    case v1::TaskSpec::kDistance:
      return RunDistance(task.distance(), context);
    case v1::TaskSpec::kBase:
      return RunBase(task.base());
    case v1::TaskSpec::kEncoding:
      return RunEncoding(task.encoding(), context);
    case v1::TaskSpec::KIND_NOT_SET:
      break;
  }
  throw std::runtime_error("the worker does not know this kind of task; it needs a later release");
}

}  // namespace

Code TaskContext::GetCode(const std::string& hash) const { return CodeFromBlob(*blobs.Get(hash)); }

Experiment ExperimentOf(const v1::Experiment& message, const Code& code) {
  if (message.kernel_version() != kKernelVersion) {
    Refuse("these frames come from kernel version %d, and this Subfloor has version %d",
           message.kernel_version(), kKernelVersion);
  }
  Experiment experiment{ChannelOf(message.channel()), DecoderOf(message.decoder()),
                        NoiseOf(message)};
  CheckDecoder(experiment.decoder, code);
  return experiment;
}

std::optional<v1::TaskResult> RunTask(const v1::TaskSpec& task, const TaskContext& context) {
  if (task.method() != MethodOf(task)) {
    throw std::runtime_error(
        "the task asks for a method that this worker's release has replaced; upgrade the "
        "coordinator");
  }
  try {
    const StopScope scope(context.stop, context.done);
    return RunKind(task, context);
  } catch (const Stopped&) {
    return std::nullopt;
  }
}

}  // namespace subfloor
