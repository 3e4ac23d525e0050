#include "common/estimate/point_figures.h"

#include <algorithm>
#include <map>

namespace subfloor {
namespace {

void AddCauses(const Combination& combined, PointFigures& figures) {
  std::map<SetClass, PointFigures::Cause> by_class;
  combined.VisitFailures([&](const WeightedFailure& failure, double fer) {
    PointFigures::Cause& cause = by_class[failure.trap.set_class];
    cause.set_class = failure.trap.set_class;
    cause.fer.value += fer;
    cause.failures.push_back(&failure);
    figures.undetected += cause.set_class.kind == SetKind::kCodeword ? 1 : 0;
  });
  std::vector<PointFigures::Cause>& causes = figures.causes;
  for (auto& [set_class, cause] : by_class) {
    if (cause.fer.value > 0) causes.push_back(std::move(cause));
  }
  std::ranges::stable_sort(causes, {}, [](const PointFigures::Cause& of) { return -of.fer.value; });
  causes.resize(std::min(causes.size(), kMaxProfileRows));
  for (PointFigures::Cause& cause : causes) {
    const auto is_of_class = [&](const WeightedFailure& of) {
      return of.trap.set_class == cause.set_class ? 1.0 : 0.0;
    };
    cause.fer.interval = combined.MeanOf(is_of_class).interval;
    cause.fer.interval.high = std::min(cause.fer.interval.high, 1.0);
  }
}

void AddCounts(const Estimator& estimator, PointFigures& figures) {
  for (const TrialsResult& result : estimator.trials()) {
    figures.trials += result.trials;
    figures.iterations += result.iterations;
    figures.failed += result.failed;
  }
  for (const LadderRun& run : estimator.runs()) {
    figures.ladder_frames += run.result.frames;
    figures.iterations += run.result.iterations;
    figures.failed += run.result.failed;
  }
}

}  // namespace

PointFigures FiguresOf(const Estimator& estimator, double bits, int blocks) {
  const Combination combined = estimator.Combined();
  const Combination::Mean& rate = combined.rate();
  const Interval whole = combined.WholeInterval();
  PointFigures figures{.effective_samples = rate.effective_samples, .of_ladder = rate.of_ladder};
  figures.unmeasured = std::min(1.0, combined.Unmeasured());
  figures.fer.value = std::min(rate.value, 1.0);
  figures.fer.interval = {std::min(whole.low, figures.fer.value), whole.high};

  // What is unmeasured is taken to be like the rest. If nothing failed, all of a frame may be
  // wrong.
  const auto rate_of = [&](int WeightedFailure::*wrong, double in_frame) -> PointFigures::Rate {
    const Combination::Mean mean =
        combined.MeanOf([&](const WeightedFailure& of) { return of.*wrong / in_frame; });
    if (mean.value == 0) return {0, {0, whole.high}};
    const double high = mean.interval.high * whole.high / std::min(1.0, rate.interval.high);
    return {mean.value, {mean.interval.low, std::min(whole.high, high)}};
  };
  figures.ber = rate_of(&WeightedFailure::wrong_bits, bits);
  if (blocks > 0) figures.block_error_rate = rate_of(&WeightedFailure::wrong_blocks, blocks);
  figures.of_list = combined.MeanOf([](const WeightedFailure& of) { return of.listed; }).of_trials;
  figures.of_planting = std::max(0.0, rate.of_trials - figures.of_list);
  AddCounts(estimator, figures);
  // Failures too rare for their weights to be squared give no rate, and so have no shares.
  if (rate.value > 0) AddCauses(combined, figures);
  return figures;
}

}  // namespace subfloor
