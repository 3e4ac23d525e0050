#pragma once

#include "subfloor/v1/task.pb.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// All throw Stopped.
v1::TaskResult RunThreshold(const v1::ThresholdTask& task, const TaskContext& context);
v1::TaskResult RunDistance(const v1::DistanceTask& task, const TaskContext& context);
v1::TaskResult RunBase(const v1::BaseTask& task);
v1::TaskResult RunEncoding(const v1::RankTask& task, const TaskContext& context);

}  // namespace subfloor
