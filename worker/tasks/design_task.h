#pragma once

#include <optional>

#include "subfloor/v1/task.pb.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// Returns nothing if it was stopped.
std::optional<v1::TaskResult> RunDesign(const v1::DesignTask& task, const TaskContext& context);

}  // namespace subfloor
