#pragma once

#include "subfloor/v1/task.pb.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// Both throw Stopped.
v1::TaskResult RunPaired(const v1::PairedTask& task, const TaskContext& context);
v1::TaskResult RunTune(const v1::TuneTask& task, const TaskContext& context);

}  // namespace subfloor
