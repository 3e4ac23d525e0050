#include "server/jobs/measurement.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/code/chain.h"
#include "common/decoder/settings.h"
#include "common/stats/intervals.h"
#include "common/text/numbers.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/duration.h"
#include "common/wire/tally.h"
#include "common/wire/warnings.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/flash_figures.h"
#include "server/jobs/set_examples.h"

namespace subfloor {
namespace {

void AddProfile(const PointState& state, const Code& code, v1::Point& point) {
  std::map<SetClass, WrongWord> words;
  std::map<SetClass, uint32_t> first_failures;
  uint32_t number = state.first_failure;
  for (const FailedFrame& example : state.tally.examples) {
    first_failures.try_emplace(example.trap.set_class, number++);
    words.try_emplace(example.trap.set_class, example.trap.word);
  }
  std::vector<std::pair<SetClass, uint64_t>> rows(state.tally.profile.begin(),
                                                  state.tally.profile.end());
  std::stable_sort(rows.begin(), rows.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  for (const auto& [set_class, count] : rows) {
    v1::ProfileRow& row = *point.add_profile() = ClassMessage(set_class);
    row.set_count(count);
    const Interval fer = RateInterval(count, state.tally.frames);
    row.set_share(static_cast<double>(count) / static_cast<double>(state.tally.frame_errors));
    row.set_fer(static_cast<double>(count) / static_cast<double>(state.tally.frames));
    row.set_fer_low(fer.low);
    row.set_fer_high(fer.high);
    if (first_failures.contains(set_class)) row.set_first_failure(first_failures[set_class]);
  }
  AddExamples(code, words, point);
}

// For wrong bits or blocks. With no failure to go by, the only bound is that a failure gets all of
// them wrong.
Interval BurstInterval(uint64_t wrong, uint64_t squares, double total, Interval fer) {
  if (wrong == 0) return fer;
  const auto sum = static_cast<double>(wrong);
  const Interval rate = WeightedInterval(sum, static_cast<double>(squares),
                                         static_cast<double>(squares) / sum, total);
  return {rate.low, std::min(rate.high, fer.high)};
}

// Such a bit has one check to overturn its channel value, and a saturated message cannot.
void WarnOfWeightOneColumns(v1::Point& point) {
  double share = 0;
  for (const v1::ProfileRow& row : point.profile()) {
    if (row.a() > 0 && row.d1() + 2 * row.d2() + 3 * row.d3() == row.a()) share += row.share();
  }
  if (share <= 0.5) return;
  AddWarning({WarningKind::kWeightOneColumns,
              absl::StrFormat("%.0f%% of the failures are wrong only in columns of weight 1, such "
                              "as the parity bits of 5G; --count information leaves those out",
                              100 * share)},
             point);
}

double Speed(const PointState& state) {
  return state.seconds > 0 ? static_cast<double>(state.tally.frames) / state.seconds : 0;
}

}  // namespace

v1::Experiment MakeExperiment(const std::string& code_hash, const v1::ChannelPoint& channel,
                              const v1::DecoderSpec& decoder, uint64_t seed, uint32_t stream) {
  v1::Experiment experiment;
  experiment.set_code(code_hash);
  *experiment.mutable_channel() = channel;
  *experiment.mutable_decoder() = decoder;
  experiment.set_seed(seed);
  experiment.set_stream(stream);
  experiment.set_kernel_version(kKernelVersion);
  return experiment;
}

DecodingCost CostOf(const Code& code, const v1::Experiment& experiment) {
  const DecoderSettings first = DecoderOf(experiment.decoder());
  DecodingCost cost = CostOf(code, first, experiment.channel().recording().passes());
  for (const v1::ChannelPoint::Retry& retry : experiment.channel().retries()) {
    const auto& settings = retry.settings();
    cost.AddRetry(CostOf(code, settings.has_decoder() ? DecoderOf(settings.decoder()) : first, 0));
  }
  return cost;
}

void DescribeChannel(const v1::ChannelSpec& spec, const v1::ChannelPoint& channel,
                     v1::Point& point) {
  CopyPlace(channel, point);
  *point.mutable_thresholds() = channel.thresholds();
  if (channel.has_rber_high()) {
    point.set_rber_low(channel.rber_low());
    point.set_rber_high(channel.rber_high());
  }
  WarnOfWeightOneColumns(point);
  DescribeCells(spec, channel, point);
}

void AddMethod(v1::EstimateSpec::Method method, double fer, uint64_t frames, size_t runs,
               v1::Point& point) {
  v1::MethodPart& part = *point.add_methods();
  part.set_method(method);
  part.set_fer(fer);
  part.set_frames(frames);
  part.set_runs(static_cast<int>(runs));
}

v1::Point Summarise(const PointState& state, const Code& code, const v1::ChannelSpec& spec,
                    const v1::Experiment& experiment) {
  const Tally& tally = state.tally;
  const double frames = std::max(1.0, static_cast<double>(tally.frames));
  const double bits = frames * CountedDigits(experiment.decoder(), code);
  const Interval fer = RateInterval(tally.frame_errors, tally.frames);
  const Interval ber = BurstInterval(tally.bit_errors, tally.bit_error_squares, bits, fer);

  v1::Point point;
  point.set_frames(tally.frames);
  point.set_frame_errors(tally.frame_errors);
  point.set_undetected_errors(tally.undetected_errors);
  point.set_bit_errors(tally.bit_errors);
  point.set_fer(static_cast<double>(tally.frame_errors) / frames);
  point.set_fer_low(fer.low);
  point.set_fer_high(fer.high);
  point.set_ber(static_cast<double>(tally.bit_errors) / bits);
  point.set_ber_low(ber.low);
  point.set_ber_high(ber.high);
  point.set_mean_iterations(static_cast<double>(tally.iterations) / frames);
  point.set_frames_per_second(Speed(state));
  point.set_ending(state.ending);
  AddMethod(v1::EstimateSpec::SIMULATION, point.fer(), tally.frames, 1, point);
  if (experiment.decoder().has_window()) {
    v1::BlockErrors& blocks = *point.mutable_blocks();
    blocks.set_positions(FindChain(code)->positions);
    const double total = frames * blocks.positions();
    const Interval rate = BurstInterval(tally.block_errors, tally.block_error_squares, total, fer);
    blocks.set_errors(tally.block_errors);
    blocks.set_rate(static_cast<double>(tally.block_errors) / total);
    blocks.set_rate_low(rate.low);
    blocks.set_rate_high(rate.high);
  }
  if (!tally.retried.empty()) *point.mutable_retrying() = RetryingOf(tally, experiment.channel());
  AddProfile(state, code, point);
  DescribeChannel(spec, experiment.channel(), point);
  return point;
}

v1::Progress ProgressOf(const PointState& state, const std::string& stage) {
  v1::Progress progress;
  progress.set_stage(stage);
  progress.set_frames(state.tally.frames);
  progress.set_frame_errors(state.tally.frame_errors);
  progress.set_frames_per_second(Speed(state));
  if (state.seconds_left) progress.set_seconds_left(*state.seconds_left);
  return progress;
}

bool MeetsTarget(const v1::Point& point, double target_fer) {
  return (point.fer() > 0 ? point.fer() : point.fer_high()) <= target_fer && !point.lower_bound();
}

std::string AdviceFor(const PointState& state, const v1::StopRule& stop, const std::string& name) {
  // Without a time limit, a point that needs over a day is worth a word.
  constexpr double kPatienceSeconds = 86'400;
  // The speed of the first moments is mostly start-up.
  constexpr double kWarmUpSeconds = 0.5;
  if (!stop.has_errors() || state.seconds < kWarmUpSeconds) return "";
  const double highest = RateInterval(state.tally.frame_errors, state.tally.frames).high;
  const double frames = static_cast<double>(stop.errors()) / highest;
  const double seconds = frames / Speed(state);
  const bool too_many = stop.has_frames() && frames > static_cast<double>(stop.frames());
  const double allowed = stop.has_time() ? SecondsOf(stop.time()) : kPatienceSeconds;
  if (!too_many && seconds <= allowed) return "";
  return absl::StrFormat(
      "At %s the FER is below %.1e, so %d errors need over %.1e frames and %s%s. `subfloor "
      "estimate` reaches such rates.",
      name, highest, stop.errors(), frames, FormatDuration(seconds),
      too_many || stop.has_time() ? ", which is past the limit" : "");
}

}  // namespace subfloor
