#include "server/jobs/compare/ratios.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/wire/warnings.h"
#include "server/jobs/inner_context.h"
#include "server/jobs/paired_run.h"

namespace subfloor {
namespace {

using Ratio = v1::CompareResult::Ratio;

Ratio IndependentRatio(const v1::Point& point, const v1::Point& first) {
  const Gain gain = GainOf(RateOf(point), RateOf(first));
  Ratio ratio;
  if (!gain.is_bound) ratio.set_value(gain.factor);
  if (!gain.interval || point.lower_bound() || first.lower_bound()) return ratio;
  ratio.set_low(gain.interval->low);
  if (std::isfinite(gain.interval->high)) ratio.set_high(gain.interval->high);
  return ratio;
}

// Decoders whose rates are further apart fail on too few of the same frames.
bool WouldPair(const v1::Point& point, const v1::Point& first) {
  constexpr double kFurthest = 3;
  return !point.estimated() && !first.estimated() && point.fer() > 0 &&
         std::max(point.fer(), first.fer()) < kFurthest * std::min(point.fer(), first.fer());
}

}  // namespace

v1::EstimateSpec EstimateOf(const v1::CompareSpec::Candidate& candidate,
                            v1::EstimateSpec estimate) {
  if (candidate.has_decoder()) *estimate.mutable_decoder() = candidate.decoder();
  if (candidate.has_llr_scale()) estimate.mutable_channel()->set_llr_scale(candidate.llr_scale());
  if (!candidate.llr_table().empty())
    *estimate.mutable_channel()->mutable_llr_table() = candidate.llr_table();
  return estimate;
}

bool AddRatios(JobContext& context, v1::Job& job, const Compared& first, Compared& candidate) {
  constexpr uint32_t kSameNoiseStream = 900;
  // Of a candidate's time, for all its points.
  constexpr double kForPairs = 0.5;
  v1::CompareResult::Candidate& ranked = candidate.ranked;
  const v1::EstimateSpec& spec = job.spec().compare().estimate();
  const int points = ranked.points_size();
  for (int i = 0; i < points; ++i) {
    const v1::Point& point = ranked.points(i);
    const v1::Point& other = first.ranked.points(i);
    Ratio& ratio = *ranked.add_ratios() = IndependentRatio(point, other);
    if (ranked.code_hash() != first.ranked.code_hash() || !WouldPair(point, other)) continue;
    InnerContext inner(context, absl::StrFormat("candidate/%d/pair/%d", ranked.number(), i));
    JobSteps steps(inner, job, spec.has_time() ? &spec.time() : nullptr);
    std::vector<v1::Experiment> experiments = {first.experiments[i], candidate.experiments[i]};
    experiments[0].set_stream(kSameNoiseStream);
    const PairedRun* run = RunPaired(steps, "same-noise", experiments,
                                     static_cast<double>(std::max(point.frames(), other.frames())),
                                     kForPairs / points);
    if (run == nullptr) return false;
    const std::optional<PairedRun::Ratio> paired = run->RatioOf(1);
    if (!paired || paired->interval.high * ratio.low() >= ratio.high() * paired->interval.low)
      continue;
    ratio.set_value(paired->value);
    ratio.set_low(paired->interval.low);
    ratio.set_high(paired->interval.high);
    ratio.set_same_noise(true);
  }
  return true;
}

}  // namespace subfloor
