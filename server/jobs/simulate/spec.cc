#include "server/jobs/simulate/simulate.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {

void NormaliseSimulate(v1::JobSpec& job, const CodeByHash& codes) {
  v1::SimulateSpec& spec = *job.mutable_simulate();
  CheckTarget(spec);
  NormaliseDecoding(spec, *codes(job.code().hash()));
  NormaliseStop(*spec.mutable_stop());
}

}  // namespace subfloor
