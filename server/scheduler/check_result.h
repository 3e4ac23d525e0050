#pragma once

#include <functional>
#include <memory>
#include <string>

#include "common/code/code.h"
#include "server/store/store.h"
#include "subfloor/v1/task.pb.h"

namespace subfloor {

// Throws std::runtime_error unless `result` has the form that `task` calls for, and its blobs are
// stored. It does not repeat the work: a worker is trusted with its figures.
void CheckResult(const v1::TaskSpec& task, const v1::TaskResult& result, const Store& store,
                 const std::function<std::shared_ptr<const Code>(const std::string&)>& code_of);

}  // namespace subfloor
