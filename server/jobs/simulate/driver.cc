#include "absl/strings/str_format.h"
#include "common/wire/channels/sweep.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/flash_figures.h"
#include "server/jobs/measurement.h"
#include "server/jobs/simulate/simulate.h"

namespace subfloor {

bool DriveSimulate(JobContext& context, v1::Job& job) {
  // A few points run together, so that one's last task does not idle the other workers. A point
  // with a time limit has them all to itself, and so has one that may be the last.
  constexpr int kPointsAtOnce = 3;
  const v1::SimulateSpec& spec = job.spec().simulate();
  const std::string& hash = job.spec().code().hash();
  v1::SimulateResult& result = *job.mutable_simulate();
  result.set_job_id(job.id());
  const int points = CountPoints(spec.channel());
  const int most_open = spec.stop().has_time() || spec.has_target_fer() ? 1 : kPointsAtOnce;
  const int pages = PointsInPlace(spec.channel());
  int open = 0;
  int met = 0;  // Of the latest points, those that meet the target.
  for (int i = 0; i < points && open < most_open; ++i) {
    const std::optional<v1::ChannelPoint> channel = ResolvePoint(context, spec.channel(), i, hash);
    if (!channel) {
      if (open == 0) job.mutable_progress()->set_stage(kPreparingChannel);
      return false;
    }
    const v1::Experiment experiment =
        MakeExperiment(hash, *channel, spec.decoder(), job.spec().seed(), 0);
    const PointState& state = context.Simulate(experiment, spec.stop());
    if (state.tally.frames > 0) {
      *result.add_points() = Summarise(state, *context.GetCode(hash), spec.channel(), experiment);
    }
    if (!state.done() && open++ == 0) {
      *job.mutable_progress() = ProgressOf(
          state, absl::StrFormat("point %d of %d (%s)", i + 1, points, PointName(*channel)));
    }
    const bool meets = state.done() && spec.has_target_fer() &&
                       MeetsTarget(*result.points().rbegin(), spec.target_fer());
    met = meets ? met + 1 : 0;
    if (met >= pages && (i + 1) % pages == 0) break;
    if (!state.done() && job.progress().advice().empty())
      job.mutable_progress()->set_advice(AdviceFor(state, spec.stop(), PointName(*channel)));
  }
  if (const std::optional<int> page = WorstPageOf(spec.channel(), result.points()))
    result.set_worst_page(*page);
  return open == 0;
}

}  // namespace subfloor
