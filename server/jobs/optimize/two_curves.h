#pragma once

#include <string>

#include "server/jobs/estimate/held_out.h"

namespace subfloor {

// A code, and what has measured it at the job's point.
struct MeasuredCode {
  const std::string& hash;
  HeldOut& held_out;
};

// Measures both codes at up to `most_points` other places, from the old one's waterfall towards the
// job's point, and says whether the waterfall got worse. It takes the last `part` of the job.
// `result` has `before`. Returns false while it waits.
bool CompareCurves(JobSteps& steps, MeasuredCode before, MeasuredCode after, int most_points,
                   double part, v1::OptimizeResult& result);

}  // namespace subfloor
