#include "server/jobs/estimated_point.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/code/chain.h"
#include "common/stats/intervals.h"
#include "common/wire/duration.h"
#include "common/wire/tally.h"
#include "server/jobs/measurement.h"
#include "server/jobs/set_examples.h"
#include "server/jobs/set_search.h"

namespace subfloor {
namespace {

constexpr double kLeastEffectiveSamples = 25;
constexpr double kLargestShareOfOneTrial = 0.15;
constexpr size_t kMaxProfileRows = 200;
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

void AddWarnings(const WeightedTally& tally, v1::Point& point) {
  const Weights& failures = tally.failures;
  if (failures.EffectiveCount() < kLeastEffectiveSamples ||
      failures.largest > kLargestShareOfOneTrial * failures.sum) {
    point.add_warnings(absl::StrFormat(
        "the weights are unreliable: they amount to %.0f samples, and one trial carries %.0f%% of "
        "the estimate, so the floor may lie above the interval; give it more time",
        failures.EffectiveCount(), 100 * failures.largest / failures.sum));
  }
  if (static_cast<double>(tally.capped) > 0.05 * failures.sum) {
    point.add_warnings("some failures lie far from every listed set; use `simulate` at this rate");
  }
  const auto lost = tally.profile.find(SetClass{});
  if (lost != tally.profile.end() && lost->second.sum > 0.5 * failures.sum) {
    point.add_warnings(absl::StrFormat(
        "%.0f%% of the estimate is frames that settle in no small set, so this point may be in the "
        "waterfall, most of which an estimate misses",
        100 * lost->second.sum / failures.sum));
  }
}

}  // namespace

v1::Point SummariseEstimate(const Sampled& sampled, const Code& code, const v1::ChannelSpec& spec,
                            const v1::Experiment& experiment) {
  const WeightedTally& tally = sampled.tally;
  const double trials = std::max(1.0, static_cast<double>(tally.trials));
  v1::Point point;
  point.set_estimated(true);
  point.set_ending(sampled.ending);
  point.set_frames(tally.trials);
  point.set_frame_errors(tally.failures.count);
  point.set_effective_samples(tally.failures.EffectiveCount());
  point.set_mean_iterations(static_cast<double>(tally.iterations) / trials);
  if (sampled.seconds > 0) point.set_frames_per_second(trials / sampled.seconds);
  if (tally.failures.squares > 0) {
    const double bits = trials * code.n() * code.field().digits();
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
    AddWarnings(tally, point);
  } else {
    // No weight is above 1, so the bound of plain simulation holds.
    point.set_fer_high(RateInterval(0, tally.trials).high);
    point.set_ber_high(point.fer_high());
    if (sampled.done()) {
      point.add_warnings(
          tally.trials == 0
              ? "no set was found, so there is no estimate; raise max_a and max_b"
              : "no trial failed with a weight that can be told from 0, so there is only a bound");
    }
  }
  if (experiment.decoder().has_window()) AddBlocks(tally, FindChain(code)->positions, point);
  DescribeChannel(spec, experiment.channel(), point);
  return point;
}

bool CheckBySimulation(JobSteps& steps, const v1::Experiment& experiment, v1::StopRule stop,
                       double time_share, const v1::ChannelSpec& spec, v1::Point& point) {
  const std::shared_ptr<const Code> code = steps.context().GetCode(experiment.code());
  if (!stop.has_frames() && !stop.has_errors()) {
    stop.set_errors(100);
    stop.set_frames(static_cast<uint64_t>(kCheckFrames * steps.effort() *
                                          static_cast<double>(TrialsInTask(*code, experiment))));
  }
  if (steps.limit()) *stop.mutable_time() = DurationOf(*steps.limit() * time_share);
  const PointState& state = steps.context().Simulate(experiment, stop);
  v1::Progress& progress = steps.Announce("plain simulation");
  progress = ProgressOf(state, progress.stage());
  if (!state.done()) return false;
  *point.mutable_check() = Summarise(state, *code, spec, experiment);
  if (IsContradicted(point)) {
    point.add_warnings(absl::StrFormat(
        "plain simulation gives %.1e, so the listed sets cause only about %.0f%% of the failures",
        point.check().fer(), 100 * point.fer() / point.check().fer()));
  }
  return true;
}

bool IsContradicted(const v1::Point& estimate) {
  return estimate.check().frame_errors() > 0 &&
         (estimate.fer() == 0 || estimate.check().fer_low() > estimate.fer_high());
}

}  // namespace subfloor
