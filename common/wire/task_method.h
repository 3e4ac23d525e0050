#pragma once

#include "subfloor/v1/task.pb.h"

namespace subfloor {

// The method by which this release does the task.
inline v1::TaskSpec::Method MethodOf(const v1::TaskSpec& task) {
  if (task.has_anneal()) return v1::TaskSpec::ANNEAL_2;
  if (!task.remove_sets().selections().empty()) return v1::TaskSpec::REMOVE_SETS_2;
  if (!task.channel().device().voltages().empty()) return v1::TaskSpec::HISTOGRAM_2;
  if (task.has_trials() || task.has_ladder()) return v1::TaskSpec::ONE_MIXTURE;
  if (task.has_search() && !task.search().keep()) return v1::TaskSpec::CENSUS_2;
  if (task.has_list()) return v1::TaskSpec::LIST_2;
  if (task.has_impulse()) return v1::TaskSpec::IMPULSE_2;
  if (task.has_graph()) return v1::TaskSpec::GRAPH_2;
  const v1::DesignSpec::Kind design = task.design().spec().kind();
  if ((design == v1::DesignSpec::LIFT || design == v1::DesignSpec::PEG) &&
      task.design().step() == v1::DesignTask::PLAN)
    return v1::TaskSpec::SIZED_PLAN;
  if (design == v1::DesignSpec::LIFT) return v1::TaskSpec::LIFT_2;
  return v1::TaskSpec::ORIGINAL;
}

}  // namespace subfloor
