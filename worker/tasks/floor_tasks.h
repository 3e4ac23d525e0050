#pragma once

#include <optional>

#include "subfloor/v1/task.pb.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// Each returns nothing if it was stopped.

std::optional<v1::TaskResult> RunSymmetry(const v1::SymmetryTask& task, const TaskContext& context);
std::optional<v1::TaskResult> RunSearch(const v1::SearchTask& task, const TaskContext& context);
std::optional<v1::TaskResult> RunImpulse(const v1::ImpulseTask& task, const TaskContext& context);

std::optional<v1::TaskResult> RunList(const v1::ListTask& task, const TaskContext& context);

std::optional<v1::TaskResult> RunSubgraphs(const v1::SubgraphsTask& task,
                                           const TaskContext& context);
std::optional<v1::TaskResult> RunTrials(const v1::TrialsTask& task, const TaskContext& context);
std::optional<v1::TaskResult> RunLadder(const v1::LadderTask& task, const TaskContext& context);
std::optional<v1::TaskResult> RunRemoveSets(const v1::RemoveSetsTask& task,
                                            const TaskContext& context);
std::optional<v1::TaskResult> RunGraph(const v1::GraphTask& task, const TaskContext& context);
std::optional<v1::TaskResult> RunAnneal(const v1::AnnealTask& task, const TaskContext& context);

}  // namespace subfloor
