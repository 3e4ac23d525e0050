#pragma once

#include <string>

#include "common/estimate/curve_points.h"
#include "server/jobs/job_steps.h"

namespace subfloor {

// Gives `curve` a rough rate from a few hundred frames, for finding the waterfall, or at the
// deadline ends its probing. Returns false while it waits.
bool Probe(JobSteps& steps, const std::string& key, double deadline,
           const v1::Experiment& experiment, CurvePoints& curve);

}  // namespace subfloor
