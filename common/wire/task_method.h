#pragma once

#include "subfloor/v1/task.pb.h"

namespace subfloor {

// The method by which this release does the task.
inline v1::TaskSpec::Method MethodOf(const v1::TaskSpec& task) {
  if (task.has_anneal()) return v1::TaskSpec::ANNEAL_2;
  if (!task.remove_sets().selections().empty()) return v1::TaskSpec::REMOVE_SETS_2;
  return v1::TaskSpec::ORIGINAL;
}

}  // namespace subfloor
