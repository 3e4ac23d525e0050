#include "server/jobs/drivers.h"

#include "common/input_error.h"

namespace subfloor {

bool DriveJob(JobContext& context, v1::Job& job) {
  job.clear_result();
  job.clear_progress();
  switch (job.spec().kind_case()) {
    case v1::JobSpec::kSimulate:
      return DriveSimulate(context, job);
    case v1::JobSpec::kOptimize:
      return job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION
                 ? DriveOptimizeBySimulation(context, job)
                 : DriveOptimizeByEstimate(context, job);
    case v1::JobSpec::kSets:
      return DriveSets(context, job);
    case v1::JobSpec::kEstimate:
      return DriveEstimate(context, job);
    case v1::JobSpec::kDesign:
      return DriveDesign(context, job);
    case v1::JobSpec::kCompare:
      return DriveCompare(context, job);
    case v1::JobSpec::KIND_NOT_SET:
      break;
  }
  Refuse("this kind of job is unknown to this version of Subfloor");
}

}  // namespace subfloor
