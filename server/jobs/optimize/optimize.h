#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseOptimize(v1::JobSpec& job, const CodeByHash& codes);
bool DriveOptimize(JobContext& context, v1::Job& job);

// Normalise for one code, which need not be stored.
void NormaliseOptimizeOf(const Code& code, v1::OptimizeSpec& spec);

// The drivers for the two ways to measure.
bool DriveOptimizeByEstimate(JobContext& context, v1::Job& job);
bool DriveOptimizeBySimulation(JobContext& context, v1::Job& job);

// DriveOptimizeByEstimate with all its limit spent on the rounds, for a job that measures the new
// code itself.
bool ChangeWithoutGain(JobContext& context, v1::Job& job);

// The sets that a finished job chose its labels against, or null if it measured by simulation.
const v1::SetSource* TrainingSets(JobContext& context, v1::Job& job);

}  // namespace subfloor
