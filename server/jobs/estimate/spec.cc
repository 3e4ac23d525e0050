#include <algorithm>
#include "common/wire/channels/channel.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

bool IsByList(const v1::EstimateSpec& spec) { return spec.method() == v1::EstimateSpec::LIST; }

// `field` asks the job to pick its own points.
void CheckCanPickPoints(const char* field, const v1::EstimateSpec& spec) {
  if (!SweepValues(spec.channel()).empty())
    Refuse("%s: it picks the points, and a sweep is given; target_fer ends a sweep", field);
  if (IsByList(spec)) Refuse("%s: a list alone cannot measure a waterfall; give it a sweep", field);
  if (!AxisOf(spec.channel()))
    Refuse("%s: a histogram is used as it was measured, and has no curve, since %s", field,
           kWhyNoSweep);
}

// Flash has one by default.
void GiveSector(v1::ChannelSpec& channel) {
  if (IsFlash(channel)) return;
  if (channel.kind() != v1::ChannelSpec::BSC)
    Refuse("cross_uber: a UBER belongs to Flash channels and the bsc; cross takes an FER");
  if (!channel.has_sector_bytes()) channel.set_sector_bytes(kUsualSectorBytes);
}

// Checks the channel and the decoder, and settles whether the job picks its own points.
void NormaliseSweep(const Code& code, v1::EstimateSpec& spec) {
  // What storage asks for. Below the least, the squares of weights leave the range of a double.
  constexpr double kUsualDownTo = 1e-12;
  constexpr double kLeastDownTo = 1e-60;
  v1::ChannelSpec& channel = *spec.mutable_channel();
  const bool swept = !SweepValues(channel).empty();
  if (spec.has_cross() && spec.has_cross_uber()) Refuse("give cross or cross_uber, not both");
  if (spec.has_cross() || spec.has_cross_uber()) {
    const char* field = spec.has_cross() ? "cross" : "cross_uber";
    CheckCanPickPoints(field, spec);
    if (spec.has_down_to() || spec.has_target_fer())
      Refuse("%s: the curve ends where it crosses, so leave out down_to and target_fer", field);
    CheckRange(field, spec.has_cross() ? spec.cross() : spec.cross_uber(), kLeastDownTo, 0.5);
    if (spec.has_cross_uber()) GiveSector(channel);
  } else if (spec.has_down_to()) {
    CheckCanPickPoints("down_to", spec);
    if (!(spec.down_to() >= kLeastDownTo && spec.down_to() < 0.1))
      Refuse("down_to: %g must be at least %g and below 0.1", spec.down_to(), kLeastDownTo);
  } else if (swept || IsByList(spec) || !ChannelKindOf(channel).needs_sweep) {
    return NormaliseDecoding(spec, code);
  } else {
    spec.set_down_to(spec.has_target_fer() ? std::clamp(spec.target_fer(), kLeastDownTo, 0.05)
                                           : kUsualDownTo);
  }
  NormaliseWithoutSweep(channel, *spec.mutable_decoder(), code);
}

}  // namespace

void NormaliseEstimateOf(const Code& code, v1::EstimateSpec& spec) {
  if (spec.method() == v1::EstimateSpec::METHOD_UNSPECIFIED)
    spec.set_method(v1::EstimateSpec::AUTO);
  CheckTarget(spec);
  NormaliseSweep(code, spec);
  CheckHasNoise(spec.channel());
  CheckSizes(spec);
  CheckTimeAndImpulses(spec);
  CheckWork(spec);
  NormalisePrecision(spec);
  if (spec.has_trials() && spec.trials() == 0) Refuse("trials: must be at least 1");
  if (spec.method() == v1::EstimateSpec::PLANTING && spec.channel().has_recording())
    Refuse("method: planting needs a channel without memory; use auto, list or ladder on pr");
  if (spec.method() != v1::EstimateSpec::AUTO && !IsByList(spec)) {
    if (spec.has_max_a() || spec.has_max_b() || spec.has_oscillating() || spec.has_impulses()) {
      Refuse(
          "max_a, max_b, oscillating and impulses shape the list of sets, and the %s method has "
          "none",
          EnumName(spec.method()));
    }
  } else if (!spec.has_oscillating()) {
    spec.set_oscillating(TrapsInOscillatingSets(spec.channel(), spec.decoder()));
  }
}

void NormaliseEstimate(v1::JobSpec& job, const CodeByHash& codes) {
  NormaliseEstimateOf(*codes(job.code().hash()), *job.mutable_estimate());
}

// Few distinct channel values or min-sum's coarse messages tie a variable with as many unsatisfied
// checks as satisfied ones, where finer values would tip it.
bool TrapsInOscillatingSets(const v1::ChannelSpec& channel, const v1::DecoderSpec& decoder) {
  return IsFlash(channel) || channel.kind() == v1::ChannelSpec::BSC ||
         decoder.algorithm() == v1::DecoderSpec::MIN_SUM;
}

SearchPlan SearchPlanOf(const v1::EstimateSpec& spec, double effort) {
  SearchPlan plan{.oscillating = spec.oscillating(), .effort = effort};
  if (spec.has_max_a()) plan.max_a = spec.max_a();
  if (spec.has_max_b()) plan.max_b = spec.max_b();
  return plan;
}

ListPlan ListPlanOf(const v1::EstimateSpec& spec, double effort) {
  ListPlan plan{
      .oscillating = spec.oscillating(), .range_given = spec.has_max_a(), .effort = effort};
  if (spec.has_impulses()) plan.impulses = spec.impulses();
  return plan;
}

}  // namespace subfloor
