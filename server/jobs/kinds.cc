#include "server/jobs/kinds.h"

#include "common/input_error.h"
#include "server/jobs/compare/compare.h"
#include "server/jobs/design/design.h"
#include "server/jobs/design_code/design_code.h"
#include "server/jobs/distance/distance.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/sets/sets.h"
#include "server/jobs/simulate/simulate.h"
#include "server/jobs/threshold/threshold.h"
#include "server/jobs/tune/tune.h"

namespace subfloor {

JobKind JobKindOf(const v1::JobSpec& spec) {
  switch (spec.kind_case()) {
    case v1::JobSpec::kSimulate:
      return {NormaliseSimulate, DriveSimulate, /*takes_code=*/true, /*revision=*/0};
    case v1::JobSpec::kSets:
      return {NormaliseSets, DriveSets, /*takes_code=*/true, /*revision=*/1};
    case v1::JobSpec::kEstimate:
      return {NormaliseEstimate, DriveEstimate, /*takes_code=*/true, /*revision=*/2};
    case v1::JobSpec::kOptimize:
      return {NormaliseOptimize, DriveOptimize, /*takes_code=*/true, /*revision=*/2};
    case v1::JobSpec::kDesign:
      return {NormaliseDesign, DriveDesign, /*takes_code=*/false, /*revision=*/1};
    case v1::JobSpec::kCompare:
      return {NormaliseCompare, DriveCompare, /*takes_code=*/false, /*revision=*/2};
    case v1::JobSpec::kTune:
      return {NormaliseTune, DriveTune, /*takes_code=*/true, /*revision=*/0};
    case v1::JobSpec::kThreshold:
      return {NormaliseThreshold, DriveThreshold, /*takes_code=*/std::nullopt, /*revision=*/0};
    case v1::JobSpec::kDistance:
      return {NormaliseDistance, DriveDistance, /*takes_code=*/true, /*revision=*/0};
    case v1::JobSpec::kDesignCode:
      return {NormaliseDesignCode, DriveDesignCode, /*takes_code=*/false, /*revision=*/0};
    case v1::JobSpec::KIND_NOT_SET:
      break;
  }
  Refuse(
      "the job does not say what to do; add simulate, sets, estimate, optimize, tune, compare, "
      "threshold, distance, design or design_code");
}

bool DriveJob(JobContext& context, v1::Job& job) {
  job.clear_result();
  job.clear_progress();
  return JobKindOf(job.spec()).drive(context, job);
}

}  // namespace subfloor
