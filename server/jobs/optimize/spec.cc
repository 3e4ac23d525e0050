#include "common/wire/channel.h"
#include "common/wire/channel_table.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// Each round keeps its list of sets until the job ends.
constexpr int kMaxRounds = 100;

void NormaliseRelabelling(v1::OptimizeSpec& spec) {
  using Spec = v1::OptimizeSpec;
  if (spec.measure() == Spec::MEASURE_UNSPECIFIED) spec.set_measure(Spec::ESTIMATE);
  if (spec.structure() == Spec::STRUCTURE_UNSPECIFIED) spec.set_structure(Spec::NONE);
  const bool needs_wcm = spec.measure() == Spec::SIMULATION ||
                         spec.variant() != Spec::VARIANT_UNSPECIFIED || spec.all_sets();
  if (spec.method() == Spec::METHOD_UNSPECIFIED)
    spec.set_method(needs_wcm ? Spec::WCM : Spec::ANNEAL);
  if (spec.method() == Spec::ANNEAL) {
    if (needs_wcm)
      Refuse("method: a variant, all_sets and measuring by simulation go with the wcm method");
    return;
  }
  if (spec.structure() != Spec::NONE) Refuse("structure: only the anneal method keeps a structure");
  if (spec.variant() == Spec::VARIANT_UNSPECIFIED)
    spec.set_variant(ChannelKindOf(spec.channel()).wcm_variant);
}

}  // namespace

void NormaliseOptimizeOf(const Code& code, v1::OptimizeSpec& spec) {
  if (code.q() == 2) {
    Refuse(
        "optimize changes labels, and a binary code has none; give a code over GF(3) or a larger "
        "field, for example by adding q=4 to a recipe");
  }
  NormaliseDecoding(spec, code);
  CheckOnePoint(spec.channel(), "optimize works");
  NormaliseRelabelling(spec);
  const bool simulated = spec.measure() == v1::OptimizeSpec::SIMULATION;
  if (simulated) {
    if (spec.has_max_a() || spec.has_max_b() || spec.has_precision() || spec.all_sets()) {
      Refuse("max_a, max_b, all_sets and precision belong to measuring by estimate");
    }
    NormaliseStop(*spec.mutable_stop());
  } else {
    CheckStop(*spec.mutable_stop());
    CheckSizes(spec);
    NormalisePrecision(spec);
  }
  if (!spec.has_rounds()) spec.set_rounds(simulated ? 3 : 2);
  if (spec.rounds() < 1 || spec.rounds() > kMaxRounds) {
    Refuse("rounds: %d is not in 1 to %d", spec.rounds(), kMaxRounds);
  }
  if (!spec.has_oscillating()) spec.set_oscillating(IsFlash(spec.channel()));
  spec.clear_output();
}

void NormaliseOptimize(v1::JobSpec& job, const CodeByHash& codes) {
  NormaliseOptimizeOf(*codes(job.code().hash()), *job.mutable_optimize());
}

bool DriveOptimize(JobContext& context, v1::Job& job) {
  return job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION
             ? DriveOptimizeBySimulation(context, job)
             : DriveOptimizeByEstimate(context, job);
}

}  // namespace subfloor
