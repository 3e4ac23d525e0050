#pragma once

#include "server/jobs/job_context.h"

namespace subfloor {

// Each driver reads the normalised spec of `job`, writes its result and progress so far, and
// returns whether the result is final. InputError fails the job as bad input.

// Picks the driver by the kind of the spec.
bool DriveJob(JobContext& context, v1::Job& job);

bool DriveSimulate(JobContext& context, v1::Job& job);
bool DriveSets(JobContext& context, v1::Job& job);
bool DriveEstimate(JobContext& context, v1::Job& job);
bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job);
bool DriveOptimizeBySimulation(JobContext& context, v1::Job& job);
bool DriveDesign(JobContext& context, v1::Job& job);
bool DriveCompare(JobContext& context, v1::Job& job);

}  // namespace subfloor
