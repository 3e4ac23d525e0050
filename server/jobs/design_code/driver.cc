// Searches a base of each shape, lifts it and measures it roughly. The best are then optimised and
// measured afresh. Each of those steps is a job of its own kind.
#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>

#include "common/estimate/axis.h"
#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/wire/channels/channel.h"
#include "common/wire/experiment.h"
#include "server/jobs/design_code/design_code.h"
#include "server/jobs/inner_context.h"
#include "server/jobs/job_steps.h"
#include "server/jobs/normalise.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// The parts of the job.
constexpr double kForBases = 0.04;
constexpr double kForLifts = 0.04;
constexpr double kForScreening = 0.3;
constexpr double kForOptimising = 0.4;
constexpr double kForCrossings = 0.22;
constexpr size_t kFinalists = 2;

using Candidate = v1::DesignCodeResult::Candidate;

class CodeDesign {
 public:
  CodeDesign(JobContext& context, v1::Job& job)
      : context_(context),
        job_(job),
        spec_(job.spec().design_code()),
        result_(*job.mutable_design_code()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        axis_(*AxisOf(spec_.channel())) {
    result_.set_job_id(job.id());
  }

  bool Run() {
    std::optional<std::vector<Candidate>> candidates = SearchBases();
    if (!candidates) return false;
    const auto count = static_cast<double>(candidates->size());
    // A base without a lift fails the job, so that shows before anything is measured.
    for (Candidate& candidate : *candidates) {
      if (!Lift(candidate, kForLifts / count)) return false;
    }
    for (Candidate& candidate : *candidates) {
      if (!Measure(candidate, kForScreening / count)) return false;
    }
    Rank(*candidates);
    candidates->resize(std::min(candidates->size(), kFinalists));
    const auto finalists = static_cast<double>(candidates->size());
    for (Candidate& candidate : *candidates) {
      if (!Optimise(candidate, kForOptimising / finalists) ||
          !Measure(candidate, kForCrossings / finalists))
        return false;
    }
    Rank(*candidates);
    return Conclude(candidates->front());
  }

 private:
  std::optional<std::vector<Candidate>> SearchBases() {
    constexpr int kRestarts = 4;
    // More change no base.
    constexpr int kMostIterations = 100;
    const DecoderSettings decoder = DecoderOf(spec_.decoder());
    const std::vector<BaseShape> shapes = ShapesOf(spec_);
    const double seconds = kForBases * steps_.work().value_or(2 * steps_.planned_seconds());
    std::vector<v1::TaskSpec> tasks(kRestarts * shapes.size());
    for (size_t i = 0; i < tasks.size(); ++i) {
      const BaseShape& shape = shapes[i / kRestarts];
      v1::BaseTask& task = *tasks[i].mutable_base();
      task.set_rows(shape.rows);
      task.set_columns(shape.columns);
      task.set_edges(shape.edges);
      task.set_least(shape.least);
      task.set_light(shape.light);
      // A layered iteration does about as much as two.
      task.set_iterations(
          std::clamp(decoder.iterations * (decoder.schedule == Schedule::kLayered ? 2 : 1), 1,
                     kMostIterations));
      task.set_seconds(RoundedToBits(seconds / static_cast<double>(tasks.size()), 8));
      task.set_seed(MixBits(job_.spec().seed()) + i);
    }
    const std::vector<const v1::TaskResult*> results =
        steps_.RunAll(tasks, "searching base matrices");
    if (results.size() < tasks.size()) return std::nullopt;
    std::vector<Candidate> candidates;
    for (auto first = results.begin(); first != results.end(); first += kRestarts) {
      const v1::BaseResult& best =
          (*std::ranges::min_element(first, first + kRestarts, {}, [](const v1::TaskResult* of) {
            return of->base().threshold();
          }))->base();
      Candidate& candidate = candidates.emplace_back();
      candidate.set_name(absl::StrFormat("base %d", candidates.size()));
      *candidate.mutable_base() = best.base();
      candidate.set_threshold(best.threshold());
    }
    return candidates;
  }

  template <typename Spec>
  void Fill(Spec& inner, double part) const {
    *inner.mutable_channel() = spec_.channel();
    *inner.mutable_decoder() = spec_.decoder();
    if (steps_.work()) *inner.mutable_work() = DurationOf(part * *steps_.work());
  }

  google::protobuf::Duration TimeOf(double part) const {
    return DurationOf(part * *steps_.limit());
  }

  // Each step has a seed of its own, so no measurement sees the noise that a choice was made on.
  bool Drive(const Candidate& candidate, const char* doing, v1::Job& step) {
    const std::string name = absl::StrFormat("%s: %s", candidate.name(), doing);
    const uint64_t seed = MixBits(job_.spec().seed() + MixBits(++inner_jobs_));
    InnerContext inner(context_, absl::StrFormat("step/%d", inner_jobs_));
    *step.mutable_spec() = inner.Remember("spec", [&] {
      v1::JobSpec spec = step.spec();
      spec.set_seed(seed);
      if (!spec.has_design()) spec.mutable_code()->set_hash(candidate.code_hash());
      NormaliseSpec(spec, [&](const std::string& hash) { return context_.GetCode(hash); });
      return spec;
    });
    step.set_id(job_.id());
    const bool done = DriveJob(inner, step);
    *job_.mutable_progress() = step.progress();
    job_.mutable_progress()->set_stage(name + ": " + step.progress().stage());
    return done;
  }

  bool Lift(Candidate& candidate, double part) {
    v1::Job step;
    v1::DesignSpec& lift = *step.mutable_spec()->mutable_design();
    lift.set_kind(v1::DesignSpec::LIFT);
    *lift.mutable_base() = candidate.base();
    lift.set_z(spec_.z());
    lift.set_restarts(2);
    if (steps_.limit()) *lift.mutable_time() = TimeOf(part);
    if (!Drive(candidate, "lifting", step)) return false;
    candidate.set_code_hash(step.design().code_hash());
    if (spec_.q() > 2) {
      v1::TaskSpec task;
      task.mutable_label()->set_code(candidate.code_hash());
      task.mutable_label()->set_q(spec_.q());
      task.mutable_label()->set_seed(job_.spec().seed());
      const v1::TaskResult* labelled = context_.Run(task);
      if (labelled == nullptr) return false;
      candidate.set_code_hash(labelled->label());
    }
    const std::shared_ptr<const Code> code = context_.GetCode(candidate.code_hash());
    for (int v = 0; v < code->n(); v += spec_.z())
      (*candidate.mutable_column_weights())[code->variable_degree(v)] += spec_.z();
    return true;
  }

  bool Measure(Candidate& candidate, double part) {
    constexpr double kRoughPrecision = 0.5;
    v1::Job step;
    v1::EstimateSpec& estimate = *step.mutable_spec()->mutable_estimate();
    Fill(estimate, part);
    if (steps_.limit()) *estimate.mutable_time() = TimeOf(part);
    estimate.set_cross(spec_.cross());
    if (!candidate.optimized()) estimate.set_precision(kRoughPrecision);
    const bool done = Drive(candidate, "measuring", step);
    *candidate.mutable_points() = step.estimate().points();
    *candidate.mutable_crossing() = step.estimate().crossing();
    *result_.add_candidates() = candidate;
    return done;
  }

  bool Optimise(Candidate& candidate, double part) {
    v1::Job step;
    v1::OptimizeSpec& optimize = *step.mutable_spec()->mutable_optimize();
    Fill(optimize, part);
    if (steps_.limit()) *optimize.mutable_stop()->mutable_time() = TimeOf(part);
    SetSweep(axis_.sweep, {CrossingOf(candidate)}, *optimize.mutable_channel());
    optimize.set_change(spec_.q() > 2 ? v1::OptimizeSpec::ALL : v1::OptimizeSpec::SHIFTS);
    // Its own gain is not used.
    optimize.set_precision(1);
    if (!Drive(candidate, "optimising", step)) return false;
    candidate.set_code_hash(step.optimize().code_hash());
    candidate.set_name(candidate.name() + ", optimised");
    candidate.set_optimized(true);
    return true;
  }

  // As measured, or else on the line through the two cleanest points that lie above the target.
  double CrossingOf(const Candidate& candidate) const {
    if (candidate.crossing().has_value()) return candidate.crossing().value();
    const Axis axis{axis_.low, axis_.high, axis_.sweep.in_db};
    std::vector<std::pair<double, double>>
        above;  // The place, and the log of the rate over the target.
    for (const v1::Point& point : candidate.points()) {
      if (point.fer() > spec_.cross())
        above.emplace_back(axis.PlaceOf(SweepValue(point, axis_.sweep).value()),
                           std::log(point.fer() / spec_.cross()));
    }
    if (above.empty()) return axis_.sweep.in_db ? axis_.high : std::max(axis_.low, 1e-9);
    const auto [place, level] = above.back();
    // No floor falls more slowly than this many powers of e in a decibel.
    double slope = 1;
    if (above.size() > 1) {
      const auto [before, higher] = above[above.size() - 2];
      slope = std::max(slope, (higher - level) / (place - before));
    }
    return axis.ValueNear(place + level / slope, 0.02);
  }

  // The best first. Among finalists, one whose crossing was not found cannot be vouched for.
  void Rank(std::vector<Candidate>& candidates) const {
    std::ranges::stable_sort(candidates, {}, [&](const Candidate& of) {
      return std::pair(of.optimized() && !of.crossing().has_value(),
                       axis_.sweep.larger_is_noisier ? -CrossingOf(of) : CrossingOf(of));
    });
  }

  bool Conclude(const Candidate& best) {
    std::vector<v1::TaskSpec> tasks(2);
    tasks[0].mutable_rank()->set_code(best.code_hash());
    tasks[1].mutable_encoding()->set_code(best.code_hash());
    const std::vector<const v1::TaskResult*> results = steps_.RunAll(tasks, "making the encoder");
    if (results.size() < tasks.size()) return false;
    result_.set_best(best.name());
    result_.set_code_hash(best.code_hash());
    *result_.mutable_crossing() = best.crossing();
    result_.set_rate(1 - 1.0 * results[0]->rank().rank() / spec_.n());
    *result_.mutable_encoder() = results[1]->encoding();
    return true;
  }

  JobContext& context_;
  v1::Job& job_;
  const v1::DesignCodeSpec& spec_;
  v1::DesignCodeResult& result_;
  JobSteps steps_;
  ChannelAxis axis_;
  int inner_jobs_ = 0;
};

}  // namespace

bool DriveDesignCode(JobContext& context, v1::Job& job) { return CodeDesign(context, job).Run(); }

}  // namespace subfloor
