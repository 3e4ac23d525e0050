#include "server/jobs/threshold/threshold.h"

#include "common/wire/channels/channel.h"
#include "common/wire/threshold.h"
#include "server/jobs/job_steps.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

void CheckEnsemble(const v1::JobSpec& job) {
  // The time of an iteration grows with the degrees.
  constexpr size_t kMostDegree = 1000;
  const v1::ThresholdSpec& spec = job.threshold();
  if ((job.has_code() ? 1 : 0) + (spec.base().empty() ? 0 : 1) + (spec.degrees().empty() ? 0 : 1) !=
      1)
    Refuse("a threshold is of a code, of base or of degrees; give one of them");
  if (spec.degrees().empty() && (spec.has_rate() || !spec.check_degrees().empty()))
    Refuse("rate and check_degrees go with degrees");
  if (spec.base().empty() && !spec.puncture().empty())
    Refuse("puncture: it goes with a code or a base");
  if (job.has_code()) return;
  const v1::DecoderSpec& decoder = spec.decoder();
  if (decoder.count() == v1::DecoderSpec::INFORMATION || !decoder.information().empty() ||
      !decoder.layer_order().empty())
    Refuse("count, information and layer_order need a code");
  const Ensemble ensemble = EnsembleOf(spec);
  if (const double rate = DesignRate(ensemble); !(rate > 0 && rate < 1))
    Refuse("the rate is %g, and a threshold needs one between 0 and 1", rate);
  if (!ensemble.structured && ensemble.layers[0].back().edges.size() > kMostDegree)
    Refuse("the checks have more than the limit of %d edges", kMostDegree);
}

void CheckServed(const v1::ChannelSpec& channel, const v1::DecoderSpec& decoder) {
  if (channel.has_recording() || !channel.modulation().empty() ||
      channel.fading() != v1::ChannelSpec::FADING_UNSPECIFIED || !channel.retries().empty() ||
      (BitsInCell(channel) > 1 && channel.page().empty()))
    Refuse(
        "channel: a threshold is for BPSK on awgn, the bsc, the bec, or a page of Flash without "
        "retries");
  if (channel.has_sector_bytes() && !IsFlash(channel))
    Refuse("sector_bytes: a threshold has no UBER");
  if (decoder.algorithm() != v1::DecoderSpec::SUM_PRODUCT &&
      decoder.algorithm() != v1::DecoderSpec::MIN_SUM)
    Refuse("decoder: a threshold is for sum-product or min-sum");
  if (decoder.has_window() || decoder.has_total_bits() || !decoder.unsatisfied_scale().empty() ||
      decoder.has_outer_t())
    Refuse(
        "decoder: density evolution cannot follow a window, total_bits, unsatisfied_scale or "
        "outer_t");
  if (decoder.iterations() == 0) Refuse("iterations: with none there is no threshold");
}

}  // namespace

void NormaliseThreshold(v1::JobSpec& job, const CodeByHash& codes) {
  constexpr double kUsualBer = 1e-6;
  CheckEnsemble(job);
  v1::ThresholdSpec& spec = *job.mutable_threshold();
  const Code code =
      job.has_code() ? *codes(job.code().hash()) : Code(Field(2), 2, 1, {{0, 0, 1}, {0, 1, 1}});
  if (code.q() > 2)
    Refuse("a threshold is for binary codes, and this one is over GF(%d)", code.q());
  if (!SweepValues(spec.channel()).empty())
    Refuse("a threshold is a place on the channel, so leave out the sweep");
  if (!AxisOf(spec.channel()))
    Refuse("device: a histogram has no threshold, since %s", kWhyNoSweep);
  const bool limited = spec.decoder().has_iterations();
  NormaliseWithoutSweep(*spec.mutable_channel(), *spec.mutable_decoder(), code);
  CheckServed(spec.channel(), spec.decoder());
  if (!limited) spec.mutable_decoder()->clear_iterations();
  if (!spec.has_ber()) spec.set_ber(kUsualBer);
  CheckRange("ber", spec.ber(), 1e-12, 0.01);
}

bool DriveThreshold(JobContext& context, v1::Job& job) {
  v1::TaskSpec task;
  task.mutable_threshold()->set_code(job.spec().code().hash());
  *task.mutable_threshold()->mutable_spec() = job.spec().threshold();
  const std::vector<const v1::TaskResult*> results =
      JobSteps(context, job, nullptr).RunAll({task}, "following the messages");
  if (!results.empty()) *job.mutable_threshold() = results[0]->threshold();
  job.mutable_threshold()->set_job_id(job.id());
  return !results.empty();
}

}  // namespace subfloor
