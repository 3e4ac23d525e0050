#include "common/code/circulants.h"
#include "common/wire/channels/channel.h"
#include "common/wire/channels/channel_table.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/optimize/graph_change.h"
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

void NormaliseChange(const Code& code, v1::OptimizeSpec& spec) {
  using Spec = v1::OptimizeSpec;
  if (code.q() == 2 && spec.change() == Spec::LABELS) {
    Refuse(
        "change: a binary code has no labels; change its shifts or edges, or add q=4 to a recipe");
  }
  if (code.q() == 2 && (spec.change() == Spec::CHANGE_UNSPECIFIED || spec.change() == Spec::ALL))
    spec.set_change(FindCirculant(code) > 1 ? Spec::SHIFTS : Spec::EDGES);
  if (spec.change() == Spec::CHANGE_UNSPECIFIED) spec.set_change(Spec::LABELS);
  if (!ChangesGraph(spec)) {
    if (!spec.keep().empty())
      Refuse("keep: it pins shifts or edges, and only labels are to change");
    return;
  }
  if (spec.measure() == Spec::SIMULATION)
    Refuse("measure: simulation alone goes with changing labels");
  if (!ChangesLabels(spec) &&
      (spec.method() == Spec::WCM || spec.variant() != Spec::VARIANT_UNSPECIFIED ||
       spec.all_sets() || spec.structure() > Spec::NONE)) {
    Refuse("the wcm method, a variant, all_sets and a structure are about labels, and %s",
           code.q() == 2 ? "a binary code has none" : "those are not to change");
  }
}

int UsualRounds(const v1::OptimizeSpec& spec) {
  return spec.measure() == v1::OptimizeSpec::SIMULATION ? 3 : 8;
}

}  // namespace

void NormaliseOptimizeOf(const Code& code, v1::OptimizeSpec& spec) {
  NormaliseChange(code, spec);
  NormaliseDecoding(spec, code);
  NormaliseOnePoint(*spec.mutable_channel(), "optimize works");
  CheckHasNoise(spec.channel());
  NormaliseRelabelling(spec);
  const bool simulated = spec.measure() == v1::OptimizeSpec::SIMULATION;
  if (simulated) {
    if (spec.has_max_a() || spec.has_max_b() || spec.has_precision() || spec.all_sets() ||
        spec.has_work()) {
      Refuse("work, max_a, max_b, all_sets and precision belong to measuring by estimate");
    }
    NormaliseStop(*spec.mutable_stop());
  } else {
    CheckStop(*spec.mutable_stop());
    CheckWork(spec);
    CheckSizes(spec);
    NormalisePrecision(spec);
  }
  if (!spec.has_rounds()) spec.set_rounds(UsualRounds(spec));
  if (spec.rounds() < 1 || spec.rounds() > kMaxRounds) {
    Refuse("rounds: %d is not in 1 to %d", spec.rounds(), kMaxRounds);
  }
  if (!spec.has_oscillating())
    spec.set_oscillating(ChangesLabels(spec)
                             ? IsFlash(spec.channel())
                             : TrapsInOscillatingSets(spec.channel(), spec.decoder()));
  spec.clear_output();
}

void NormaliseOptimize(v1::JobSpec& job, const CodeByHash& codes) {
  const std::shared_ptr<const Code> code = codes(job.code().hash());
  NormaliseOptimizeOf(*code, *job.mutable_optimize());
  if (ChangesGraph(job.optimize())) GraphChangeOf(*code, job.optimize());
}

bool DriveOptimize(JobContext& context, v1::Job& job) {
  return job.spec().optimize().measure() == v1::OptimizeSpec::SIMULATION
             ? DriveOptimizeBySimulation(context, job)
             : DriveOptimizeByEstimate(context, job);
}

}  // namespace subfloor
