#include "server/jobs/estimate/combined_point.h"

#include <algorithm>
#include <map>

#include "common/code/chain.h"
#include "common/estimate/doubts.h"
#include "common/estimate/point_figures.h"
#include "common/estimate/tuning.h"
#include "common/wire/experiment.h"
#include "common/wire/sampling.h"
#include "common/wire/tally.h"
#include "common/wire/warnings.h"
#include "server/jobs/estimate/point_group.h"
#include "server/jobs/measurement.h"
#include "server/jobs/set_examples.h"

namespace subfloor {
namespace {

void AddProfile(const Estimator& estimator, const PointFigures& figures, const Code& code,
                CombinedPoint& summary) {
  std::map<SetClass, WrongWord> examples;
  for (const auto& [set_class, fer, failures] : figures.causes) {
    examples.emplace(set_class, failures[0]->trap.word);
    v1::ProfileRow& row = *summary.point.add_profile() = ClassMessage(set_class);
    row.set_count(failures.size());
    row.set_share(fer.value / figures.fer.value);
    row.set_fer(fer.value);
    row.set_fer_low(fer.interval.low);
    row.set_fer_high(fer.interval.high);
    for (const WeightedFailure& failure : estimator.examples()) {
      if (failure.trap.set_class != set_class) continue;
      if (!row.has_first_failure()) row.set_first_failure(summary.failures.size());
      summary.failures.push_back(FailureMessage(failure));
    }
  }
  // They may be from an earlier round, and of classes that the last one did not meet.
  if (summary.failures.empty() && !estimator.examples().empty())
    summary.failures.push_back(FailureMessage(estimator.examples()[0]));
  AddExamples(code, examples, summary.point);
}

void AddWork(const Estimator& estimator, const PointFigures& figures, double seconds,
             v1::Point& point) {
  point.set_frames(figures.trials + figures.ladder_frames);
  point.set_frame_errors(figures.failed);
  point.set_undetected_errors(figures.undetected);
  const double frames = std::max(1.0, static_cast<double>(point.frames()));
  point.set_mean_iterations(static_cast<double>(figures.iterations) / frames);
  if (seconds > 0) point.set_frames_per_second(frames / seconds);

  const size_t tasks = estimator.trials().size();
  if (!estimator.plan().listed.empty() || figures.of_list > 0)
    AddMethod(v1::EstimateSpec::LIST, figures.of_list, figures.trials, tasks, point);
  if (estimator.has_planting())
    AddMethod(v1::EstimateSpec::PLANTING, figures.of_planting, figures.trials, tasks, point);
  if (!estimator.runs().empty()) {
    AddMethod(v1::EstimateSpec::LADDER, figures.of_ladder, figures.ladder_frames,
              estimator.runs().size(), point);
  }
}

}  // namespace

CombinedPoint SummariseCombined(const Estimator& estimator, double seconds, const Code& code,
                                const v1::ChannelSpec& spec, const v1::Experiment& experiment) {
  const int positions = experiment.decoder().has_window() ? FindChain(code)->positions : 0;
  const PointFigures figures =
      FiguresOf(estimator, CountedDigits(experiment.decoder(), code), positions);
  CombinedPoint summary;
  v1::Point& point = summary.point;
  point.set_estimated(true);
  point.set_effective_samples(figures.effective_samples);
  point.set_fer(figures.fer.value);
  point.set_fer_low(figures.fer.interval.low);
  point.set_fer_high(figures.fer.interval.high);
  point.set_unmeasured(figures.unmeasured);
  point.set_ber(figures.ber.value);
  point.set_ber_low(figures.ber.interval.low);
  point.set_ber_high(figures.ber.interval.high);
  if (positions > 0) {
    v1::BlockErrors& blocks = *point.mutable_blocks();
    blocks.set_positions(positions);
    blocks.set_rate(figures.block_error_rate.value);
    blocks.set_rate_low(figures.block_error_rate.interval.low);
    blocks.set_rate_high(figures.block_error_rate.interval.high);
  }
  AddWork(estimator, figures, seconds, point);
  AddProfile(estimator, figures, code, summary);
  for (const Warning& warning : DoubtsOf(estimator)) AddWarning(warning, point);
  if (!estimator.plan().ladder) point.set_lower_bound(true);
  DescribeChannel(spec, experiment.channel(), point);
  return summary;
}

void SetEnding(const Estimator& estimator, v1::Point::Ending out_of_work, v1::Point& point) {
  const SamplingEnd end = estimator.end();
  point.set_ending(end == SamplingEnd::kPrecision ? v1::Point::PRECISION
                   : end == SamplingEnd::kTrials  ? v1::Point::FRAMES
                   : end == SamplingEnd::kWork    ? out_of_work
                                                  : v1::Point::TIME);
  if (end == SamplingEnd::kPrecision || end == SamplingEnd::kTrials || point.fer() == 0) return;
  // The rounds that learn come on top. A forecast far beyond them mostly says how little they knew.
  const double spent = estimator.seconds_spent();
  const double wanted =
      std::clamp(estimator.seconds_wanted(), spent, tuning::kGrowth * tuning::kGrowth * spent);
  point.set_work_wanted(std::max(tuning::kMargin * wanted, SecondsToHold(estimator.plan().cost)));
}

}  // namespace subfloor
