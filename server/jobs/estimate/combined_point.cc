#include "server/jobs/estimate/combined_point.h"

#include <algorithm>
#include <map>

#include "common/code/chain.h"
#include "common/wire/experiment.h"
#include "common/wire/sampling.h"
#include "common/wire/tally.h"
#include "common/wire/warnings.h"
#include "server/jobs/estimate/estimated_point.h"
#include "server/jobs/measurement.h"
#include "server/jobs/set_examples.h"

namespace subfloor {
namespace {

struct ClassTotal {
  double fer = 0;
  uint64_t count = 0;
  std::vector<const WeightedFailure*> replayable;
};

void AddCauses(const Combination& combined, const Code& code, CombinedPoint& summary) {
  std::map<SetClass, ClassTotal> totals;
  std::map<SetClass, WrongWord> examples;
  combined.VisitFailures([&](const WeightedFailure& failure, double fer) {
    ClassTotal& total = totals[failure.trap.set_class];
    total.fer += fer;
    ++total.count;
    if (!failure.input.empty()) total.replayable.push_back(&failure);
    examples.try_emplace(failure.trap.set_class, failure.trap.word);
  });
  std::vector<std::pair<SetClass, ClassTotal>> rows(totals.begin(), totals.end());
  std::ranges::stable_sort(rows, {}, [](const auto& row) { return -row.second.fer; });
  v1::Point& point = summary.point;
  for (const auto& [set_class, total] : rows) {
    if (set_class.kind == SetKind::kCodeword)
      point.set_undetected_errors(point.undetected_errors() + total.count);
    if (total.fer <= 0 || static_cast<size_t>(point.profile_size()) == kMaxProfileRows) continue;
    const Combination::Mean fer =
        combined.MeanOf([&, wanted = set_class](const WeightedFailure& of) {
          return of.trap.set_class == wanted ? 1.0 : 0.0;
        });
    v1::ProfileRow& row = *point.add_profile() = ClassMessage(set_class);
    row.set_count(total.count);
    row.set_share(total.fer / point.fer());
    row.set_fer(total.fer);
    row.set_fer_low(fer.interval.low);
    row.set_fer_high(std::min(fer.interval.high, 1.0));
    if (!total.replayable.empty()) row.set_first_failure(summary.failures.size());
    for (const WeightedFailure* failure : total.replayable)
      summary.failures.push_back(FailureMessage(*failure));
  }
  AddExamples(code, examples, point);
}

void AddCounts(const Estimator& estimator, const Combination& combined, double seconds,
               v1::Point& point) {
  uint64_t trials = 0;
  uint64_t of_ladder = 0;
  uint64_t iterations = 0;
  for (const TrialsResult& result : estimator.trials()) {
    trials += result.trials;
    iterations += result.iterations;
    point.set_frame_errors(point.frame_errors() + result.failed);
  }
  for (const LadderRun& run : estimator.runs()) {
    of_ladder += run.result.frames;
    iterations += run.result.iterations;
    point.set_frame_errors(point.frame_errors() + run.result.failed);
  }
  point.set_frames(trials + of_ladder);
  const double frames = std::max(1.0, static_cast<double>(point.frames()));
  point.set_mean_iterations(static_cast<double>(iterations) / frames);
  if (seconds > 0) point.set_frames_per_second(frames / seconds);

  const double listed =
      combined.MeanOf([](const WeightedFailure& of) { return of.listed; }).of_trials;
  const size_t tasks = estimator.trials().size();
  const Proposal& proposal = estimator.proposal();
  if (estimator.has_list()) AddMethod(v1::EstimateSpec::LIST, listed, trials, tasks, point);
  if (!proposal.planted.empty() || !proposal.scattered.empty()) {
    AddMethod(v1::EstimateSpec::PLANTING, std::max(0.0, combined.rate().of_trials - listed), trials,
              tasks, point);
  }
  if (!estimator.runs().empty()) {
    AddMethod(v1::EstimateSpec::LADDER, combined.rate().of_ladder, of_ladder,
              estimator.runs().size(), point);
  }
}

}  // namespace

CombinedPoint SummariseCombined(const Estimator& estimator, double seconds, const Code& code,
                                const v1::ChannelSpec& spec, const v1::Experiment& experiment) {
  const Combination combined = estimator.Combined();
  CombinedPoint summary;
  v1::Point& point = summary.point;
  point.set_estimated(true);
  point.set_ending(EndingOf(estimator.end()));
  point.set_effective_samples(combined.rate().effective_samples);
  const Interval fer = combined.WholeInterval();
  point.set_fer(std::min(combined.rate().value, 1.0));
  point.set_fer_low(std::min(fer.low, point.fer()));
  point.set_fer_high(fer.high);

  // What is unmeasured is taken to be like the rest. If nothing failed, all of a frame may be
  // wrong.
  const auto rate_of = [&](int WeightedFailure::*wrong, double in_frame) {
    Combination::Mean mean =
        combined.MeanOf([&](const WeightedFailure& of) { return of.*wrong / in_frame; });
    mean.interval.high = mean.value > 0
                             ? std::min(fer.high, mean.interval.high * fer.high /
                                                      std::min(1.0, combined.rate().interval.high))
                             : fer.high;
    return mean;
  };
  const Combination::Mean ber =
      rate_of(&WeightedFailure::wrong_bits, CountedDigits(experiment.decoder(), code));
  point.set_ber(ber.value);
  point.set_ber_low(ber.interval.low);
  point.set_ber_high(ber.interval.high);
  if (experiment.decoder().has_window()) {
    v1::BlockErrors& blocks = *point.mutable_blocks();
    blocks.set_positions(FindChain(code)->positions);
    const Combination::Mean rate = rate_of(&WeightedFailure::wrong_blocks, blocks.positions());
    blocks.set_rate(rate.value);
    blocks.set_rate_low(rate.interval.low);
    blocks.set_rate_high(rate.interval.high);
  }
  AddCounts(estimator, combined, seconds, point);
  AddCauses(combined, code, summary);
  for (const Warning& warning : estimator.Doubts()) AddWarning(warning, point);
  if (estimator.end() == SamplingEnd::kNotYet) point.set_lower_bound(true);
  DescribeChannel(spec, experiment.channel(), point);
  return summary;
}

}  // namespace subfloor
