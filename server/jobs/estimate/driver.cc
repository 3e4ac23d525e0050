#include <absl/strings/str_format.h>

#include "common/estimate/curve_points.h"
#include "common/wire/channels/sweep.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/estimate/whole_point.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

// The points of an estimate job, one after another.
class CurveEstimation {
 public:
  CurveEstimation(JobContext& context, v1::Job& job)
      : spec_(job.spec().estimate()),
        code_(job.spec().code().hash()),
        result_(*job.mutable_estimate()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr),
        channel_(spec_.channel()) {
    result_.set_job_id(job.id());
    result_.mutable_coverage();
  }

  bool RunSweep() {
    const int points = CountPoints(channel_);
    steps_.Announce(kPreparingChannel);
    int ready = 0;
    for (int i = 0; i < points; ++i) ready += ExperimentAt(i, kPlain) ? 1 : 0;
    if (ready < points) return false;
    for (int i = 0; i < points; ++i) {
      if (!Measure(absl::StrFormat("point %d of %d", i + 1, points), i, std::max(i, points / 2),
                   points - i))
        return false;
      if (MetTarget()) break;
    }
    return true;
  }

  bool RunCurve() {
    const ChannelAxis axis = *AxisOf(channel_);
    const std::shared_ptr<const Code> code = steps_.context().GetCode(code_);
    CurvePoints curve({axis.low, axis.high, axis.sweep.in_db}, code->sent() * code->field().bits(),
                      spec_.down_to());
    for (std::vector<double> values; curve.next();) {
      const auto index = static_cast<int>(values.size());
      values.push_back(*curve.next());
      SetSweep(axis.sweep, values, channel_);
      steps_.set_heading(curve.probing() ? "looking for the waterfall" : "");
      steps_.Announce(kPreparingChannel);
      if (!ExperimentAt(index, kPlain)) return false;
      if (curve.probing()) {
        // Of the job's time.
        constexpr double kForProbes = 0.7;
        if (!Probe(steps_, absl::StrFormat("probe/%d", index), kForProbes,
                   *ExperimentAt(index, kProbes), curve))
          return false;
        continue;
      }
      if (!result_.points().empty() &&
          steps_.FractionAtStart(absl::StrFormat("next/%d", index)) >= 1)
        break;
      if (!Measure(absl::StrFormat("point %d", result_.points_size() + 1), index, index,
                   curve.points_left()))
        return false;
      if (MetTarget()) break;
      curve.Accept(result_.points().rbegin()->fer());
    }
    return true;
  }

 private:
  std::optional<v1::Experiment> ExperimentAt(int index, EstimateStream stream) {
    const auto channel = ResolvePoint(steps_.context(), channel_, index, code_);
    if (!channel) return std::nullopt;
    return MakeExperiment(code_, *channel, spec_.decoder(), steps_.spec().seed(), stream);
  }

  bool MetTarget() const {
    return spec_.has_target_fer() && MeetsTarget(*result_.points().rbegin(), spec_.target_fer());
  }

  // The list is made when a point first needs it, with impulses at the place `index`.
  const WordLists* Lists(int index) {
    // Of the job's time.
    constexpr double kForSearch = 0.15;
    if (lists_ != nullptr) return lists_;
    SearchPlan search = SearchPlanOf(spec_, steps_.effort());
    search.deadline = steps_.FractionAtStart("search") + kForSearch;
    const v1::SetSource* searched = SearchGraph(steps_, "search", code_, search);
    if (searched == nullptr) return nullptr;
    lists_ = ListWords(steps_, "words", *ExperimentAt(index, kImpulses), *searched,
                       ListPlanOf(spec_, steps_.effort()));
    if (lists_ != nullptr) *result_.mutable_coverage() = lists_->coverage;
    return lists_;
  }

  // Adds the point, and returns whether it is final.
  bool Measure(const std::string& number, int index, int impulses_at, double points_left) {
    PointPlan plan{.channel = channel_,
                   .plain = *ExperimentAt(index, kPlain),
                   .biased = *ExperimentAt(index, kTrials),
                   .method = spec_.method(),
                   .precision = spec_.precision(),
                   .trials = SamplingPlanOf(spec_).trials,
                   .lists = [&] { return Lists(impulses_at); },
                   .points_left = points_left,
                   .of_curve = spec_.has_down_to()};
    steps_.set_heading(absl::StrFormat("%s (%s)", number, PointName(plan.plain.channel())));
    const std::optional<v1::Point> point =
        EstimatePoint(steps_, absl::StrFormat("point/%d", index), plan);
    if (point) *result_.add_points() = *point;
    return IsFinal(point);
  }

  const v1::EstimateSpec& spec_;
  const std::string& code_;
  v1::EstimateResult& result_;
  JobSteps steps_;
  v1::ChannelSpec channel_;  // With the places so far, if the job picks them.
  const WordLists* lists_ = nullptr;
};

}  // namespace

bool DriveEstimate(JobContext& context, v1::Job& job) {
  if (job.spec().estimate().method() == v1::EstimateSpec::LIST)
    return DriveEstimateByList(context, job);
  CurveEstimation estimation(context, job);
  return job.spec().estimate().has_down_to() ? estimation.RunCurve() : estimation.RunSweep();
}

}  // namespace subfloor
