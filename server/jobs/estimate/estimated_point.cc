#include "server/jobs/estimate/estimated_point.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/code/chain.h"
#include "common/estimate/point_figures.h"
#include "common/stats/intervals.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/duration.h"
#include "common/wire/tally.h"
#include "common/wire/warnings.h"
#include "server/jobs/measurement.h"
#include "server/jobs/set_examples.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {
namespace {

// A check decodes this many frames for each trial in a task of importance sampling.
constexpr double kCheckFrames = 60;

void AddProfile(const WeightedTally& tally, v1::Point& point) {
  std::vector<std::pair<SetClass, Weights>> rows(tally.profile.begin(), tally.profile.end());
  std::stable_sort(rows.begin(), rows.end(),
                   [](const auto& a, const auto& b) { return a.second.sum > b.second.sum; });
  const auto trials = static_cast<double>(tally.trials);
  for (const auto& [set_class, weights] : rows) {
    if (set_class.kind == SetKind::kCodeword) {
      point.set_undetected_errors(point.undetected_errors() + weights.count);
    }
    if (weights.squares <= 0 || static_cast<size_t>(point.profile_size()) == kMaxProfileRows)
      continue;
    v1::ProfileRow& row = *point.add_profile() = ClassMessage(set_class);
    const Interval fer = weights.MeanInterval(trials);
    row.set_count(weights.count);
    row.set_share(weights.sum / tally.failures.sum);
    row.set_fer(weights.sum / trials);
    row.set_fer_low(fer.low);
    row.set_fer_high(std::min(fer.high, 1.0));
  }
}

void AddBlocks(const WeightedTally& tally, int positions, v1::Point& point) {
  v1::BlockErrors& blocks = *point.mutable_blocks();
  blocks.set_positions(positions);
  blocks.set_rate_high(point.fer_high());
  if (tally.block_errors.squares <= 0) return;
  const double total = static_cast<double>(tally.trials) * positions;
  const Interval rate = tally.block_errors.MeanInterval(total);
  blocks.set_rate(tally.block_errors.sum / total);
  blocks.set_rate_low(rate.low);
  blocks.set_rate_high(std::min(rate.high, point.fer_high()));
}

// An estimate that knows little is still bounded by the plain frames beside it.
void TakeUpperEnds(const v1::Point& check, v1::Point& point) {
  point.set_fer_high(check.fer_high());
  point.set_ber_high(std::min(point.ber_high(), check.fer_high()));
  if (point.has_uber()) point.set_uber_high(check.uber_high());
  if (point.has_blocks())
    point.mutable_blocks()->set_rate_high(std::min(point.blocks().rate_high(), check.fer_high()));
}

}  // namespace

v1::Point::Ending EndingOf(SamplingEnd end) {
  switch (end) {
    case SamplingEnd::kTrials:
      return v1::Point::FRAMES;
    case SamplingEnd::kTime:
      return v1::Point::TIME;
    case SamplingEnd::kPrecision:
      return v1::Point::PRECISION;
    case SamplingEnd::kNotYet:
      break;
  }
  return v1::Point::ENDING_UNSPECIFIED;
}

v1::Point SummariseEstimate(const Sampled& sampled, const Code& code, const v1::ChannelSpec& spec,
                            const v1::Experiment& experiment) {
  const WeightedTally& tally = sampled.tally;
  const double trials = std::max(1.0, static_cast<double>(tally.trials));
  v1::Point point;
  point.set_estimated(true);
  point.set_lower_bound(true);
  point.set_ending(EndingOf(sampled.end));
  point.set_frames(tally.trials);
  point.set_frame_errors(tally.failures.count);
  point.set_effective_samples(tally.failures.EffectiveCount());
  point.set_mean_iterations(static_cast<double>(tally.iterations) / trials);
  if (sampled.seconds > 0) point.set_frames_per_second(trials / sampled.seconds);
  if (tally.failures.squares > 0) {
    const double bits = trials * CountedDigits(experiment.decoder(), code);
    const Interval fer = tally.failures.MeanInterval(trials);
    const Interval ber = tally.bit_errors.MeanInterval(bits);
    point.set_fer(tally.failures.sum / trials);
    point.set_fer_low(fer.low);
    point.set_fer_high(std::min(fer.high, 1.0));
    point.set_ber(tally.bit_errors.sum / bits);
    point.set_ber_low(ber.low);
    point.set_ber_high(std::min(ber.high, 1.0));
    AddProfile(tally, point);
    AddExamples(code, tally.examples, point);
  } else {
    // No weight is above 1, so the bound of plain simulation holds.
    point.set_fer_high(RateInterval(0, tally.trials).high);
    point.set_ber_high(point.fer_high());
  }
  AddMethod(v1::EstimateSpec::LIST, point.fer(), tally.trials, 1, point);
  for (const Warning& warning : DoubtsOfList(tally, sampled.done())) AddWarning(warning, point);
  if (experiment.decoder().has_window()) AddBlocks(tally, FindChain(code)->positions, point);
  DescribeChannel(spec, experiment.channel(), point);
  return point;
}

bool CheckBySimulation(JobSteps& steps, const v1::Experiment& experiment, v1::StopRule stop,
                       double time_fraction, const v1::ChannelSpec& spec, v1::Point& point) {
  const std::shared_ptr<const Code> code = steps.context().GetCode(experiment.code());
  if (!stop.has_frames() && !stop.has_errors()) {
    stop.set_errors(100);
    stop.set_frames(static_cast<uint64_t>(kCheckFrames * steps.effort() *
                                          static_cast<double>(TrialsInTask(*code, experiment))));
  }
  if (steps.limit()) *stop.mutable_time() = DurationOf(*steps.limit() * time_fraction);
  const PointState& state = steps.context().Simulate(experiment, stop);
  v1::Progress& progress = steps.Announce("plain simulation");
  progress = ProgressOf(state, progress.stage());
  if (!state.done()) return false;
  AttachCheck(Summarise(state, *code, spec, experiment), point);
  return true;
}

bool IsContradicted(const v1::Point& estimate) {
  const v1::Point& check = estimate.check();
  return estimate.estimated() && check.frame_errors() > 0 &&
         (estimate.fer() == 0 ||
          Contradicts(check.frame_errors(), check.frames(), estimate.fer_high()));
}

void AttachCheck(const v1::Point& check, v1::Point& point) {
  *point.mutable_check() = check;
  if (point.lower_bound() && point.fer() < check.fer_high() && check.fer_high() < point.fer_high())
    TakeUpperEnds(check, point);
  if (!IsContradicted(point)) return;
  AddWarning({WarningKind::kContradicted,
              absl::StrFormat("plain simulation gives %.1e, so the estimate covers only about "
                              "%.0f%% of the failures",
                              point.check().fer(), 100 * point.fer() / point.check().fer())},
             point);
}

}  // namespace subfloor
