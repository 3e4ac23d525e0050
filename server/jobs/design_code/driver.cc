// Lifts some bases and measures their waterfalls. Those that lose little there are measured roughly
// at the target, and the best are optimised and measured afresh. Each of those steps is a job of
// its own kind.
#include <absl/strings/str_format.h>
#include <algorithm>
#include <cmath>

#include "common/estimate/axis.h"
#include "common/seeded_random.h"
#include "common/wire/channels/channel.h"
#include "server/jobs/design/design.h"
#include "server/jobs/design_code/bases.h"
#include "server/jobs/design_code/design_code.h"
#include "server/jobs/inner_job.h"
#include "server/jobs/optimize/optimize.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// The parts of the job. The optimisations get what the others leave.
constexpr double kForBases = 0.05;
constexpr double kForLifts = 0.04;
constexpr double kForWaterfalls = 0.04;
constexpr double kForEachScreening = 0.07;
constexpr double kForEachCrossing = 0.16;
constexpr int kMostScreened = 4;
constexpr size_t kMostFinalists = 2;
// In dB. New shifts have not moved one lift further than this ahead of another.
constexpr double kWithinReach = 1;
constexpr double kWaterfallRate = 1e-2;

using Candidate = v1::DesignCodeResult::Candidate;
using Candidates = std::vector<Candidate*>;

class CodeDesign {
 public:
  CodeDesign(JobContext& context, v1::Job& job)
      : context_(context),
        job_(job),
        spec_(job.spec().design_code()),
        result_(*job.mutable_design_code()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        axis_(*AxisOf(spec_.channel())),
        places_{axis_.low, axis_.high, axis_.sweep.in_db} {
    result_.set_job_id(job.id());
  }

  bool Run() {
    const std::optional<std::vector<v1::BaseResult>> bases =
        SearchBases(steps_, kForBases * steps_.work().value_or(2 * steps_.planned_seconds()));
    if (!bases) return false;
    const auto count = static_cast<double>(bases->size());
    Candidates candidates;
    for (const v1::BaseResult& base : *bases) {
      Candidate candidate;
      candidate.set_name(absl::StrFormat("base %d", candidates.size() + 1));
      *candidate.mutable_base() = base.base();
      candidate.set_threshold(base.threshold());
      if (!Lift(candidate, kForLifts / count)) return false;
      if (candidate.code_hash().empty()) continue;
      candidates.push_back(&(*result_.add_candidates() = candidate));
      if (!MeasureWaterfall(*candidates.back(), kForWaterfalls / count)) return false;
    }
    if (candidates.empty())
      Refuse("z: found no lift without 4-cycles at %d; raise z, or lower max_edges", spec_.z());
    DropLateWaterfalls(candidates);
    if (!Screen(candidates)) return false;
    const double left = 1 - kForBases - kForLifts - kForWaterfalls -
                        kForEachScreening * static_cast<double>(candidates.size());
    const double reach = CrossingPlace(*candidates.front()) + kWithinReach;
    std::erase_if(candidates, [&](const Candidate* of) { return CrossingPlace(*of) > reach; });
    candidates.resize(std::min(candidates.size(), kMostFinalists));
    const double for_optimising = left / static_cast<double>(candidates.size()) - kForEachCrossing;
    for (Candidate*& candidate : candidates) {
      Candidate optimised = *candidate;
      if (!Optimise(optimised, for_optimising)) return false;
      candidate = &(*result_.add_candidates() = optimised);
      if (!MeasureWaterfall(*candidate, kForWaterfalls / count) ||
          !MeasureCrossing(*candidate, kForEachCrossing))
        return false;
      candidate->set_loses_waterfall(IsClearlyLate(candidate->waterfall()));
    }
    Rank(candidates);
    return Conclude(*candidates.front());
  }

 private:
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
  bool Drive(const Candidate& candidate, const char* doing, v1::Job& step,
             const Driver& driver = DriveJob) {
    v1::JobSpec& spec = *step.mutable_spec();
    spec.set_seed(MixBits(job_.spec().seed() + MixBits(++inner_jobs_)));
    if (!spec.has_design()) spec.mutable_code()->set_hash(candidate.code_hash());
    return DriveInnerJob(context_, job_, absl::StrFormat("step/%d", inner_jobs_),
                         absl::StrFormat("%s: %s", candidate.name(), doing), step, driver);
  }

  // A base that has no lift is left without a code.
  bool Lift(Candidate& candidate, double part) {
    v1::Job step;
    v1::DesignSpec& lift = *step.mutable_spec()->mutable_design();
    lift.set_kind(v1::DesignSpec::LIFT);
    *lift.mutable_base() = candidate.base();
    lift.set_z(spec_.z());
    lift.set_restarts(2);
    if (steps_.limit()) *lift.mutable_time() = TimeOf(part);
    const auto build_if_found = [](JobContext& context, v1::Job& job) {
      return SearchDesign(context, job) &&
             (job.design().shifts().empty() || DriveDesign(context, job));
    };
    if (!Drive(candidate, "lifting", step, build_if_found)) return false;
    std::optional<std::string> hash = step.design().code_hash();
    if (hash->empty()) return true;
    if (spec_.q() > 2) hash = WithRandomLabels(context_, *hash, spec_.q(), job_.spec().seed());
    if (!hash) return false;
    candidate.set_code_hash(*hash);
    const std::shared_ptr<const Code> code = context_.GetCode(*hash);
    for (int v = 0; v < code->n(); v += spec_.z())
      (*candidate.mutable_column_weights())[code->variable_degree(v)] += spec_.z();
    return true;
  }

  // `estimate` says what to look for. It replaces the candidate's curve.
  bool Measure(Candidate& candidate, v1::EstimateSpec estimate, double part,
               v1::Crossing& crossing) {
    Fill(estimate, part);
    if (steps_.limit()) *estimate.mutable_time() = TimeOf(part);
    v1::Job step;
    *step.mutable_spec()->mutable_estimate() = std::move(estimate);
    const bool done = Drive(candidate, "measuring", step);
    *candidate.mutable_points() = step.estimate().points();
    crossing = step.estimate().crossing();
    return done;
  }

  bool MeasureWaterfall(Candidate& candidate, double part) {
    // About 0.01 dB on a code of 2,000 bits.
    constexpr double kFinePrecision = 0.1;
    v1::EstimateSpec estimate;
    estimate.set_precision(kFinePrecision);
    estimate.set_cross(kWaterfallRate);
    estimate.set_method(v1::EstimateSpec::SIMULATION);
    return Measure(candidate, estimate, part, *candidate.mutable_waterfall());
  }

  bool MeasureCrossing(Candidate& candidate, double part) {
    constexpr double kRoughPrecision = 0.5;
    v1::EstimateSpec estimate;
    estimate.set_cross(spec_.cross());
    if (!candidate.optimized()) estimate.set_precision(kRoughPrecision);
    return Measure(candidate, estimate, part, *candidate.mutable_crossing());
  }

  // Only a measurement drops one. Its threshold would be no evidence: on hard reads in few bits,
  // the base with the best one can have the worst waterfall.
  void DropLateWaterfalls(Candidates& candidates) {
    const auto [loss, in_db] =
        WaterfallLimitOf(spec_.channel(), spec_.waterfall_loss(), kUsualLossOfDesign);
    for (const Candidate* candidate : candidates) {
      if (!candidate->waterfall().has_value()) continue;
      latest_waterfall_ =
          std::min(latest_waterfall_, places_.PlaceOf(candidate->waterfall().value()) +
                                          (in_db ? loss : places_.PlaceOf(1 - loss)));
    }
    for (Candidate* candidate : candidates) {
      const v1::Crossing& waterfall = candidate->waterfall();
      candidate->set_loses_waterfall(waterfall.has_value()
                                         ? places_.PlaceOf(waterfall.value()) > latest_waterfall_
                                         : IsClearlyLate(waterfall));
    }
    std::erase_if(candidates, [](const Candidate* of) { return of->loses_waterfall(); });
  }

  // Whether a point past the limit still lay above the waterfall's rate.
  bool IsClearlyLate(const v1::Crossing& waterfall) const {
    if (axis_.sweep.larger_is_noisier)
      return waterfall.has_high() && places_.PlaceOf(waterfall.high()) > latest_waterfall_;
    return waterfall.has_low() && places_.PlaceOf(waterfall.low()) > latest_waterfall_;
  }

  // Leaves those that it measured, the best first. The lowest floor wins at a deep target and the
  // best threshold at a shallow one, so a long list is thinned evenly.
  bool Screen(Candidates& candidates) {
    const int count = std::min<int>(kMostScreened, std::ssize(candidates));
    Candidates measured;
    for (int i = 0; i < count; ++i) {
      measured.push_back(candidates[i * candidates.size() / count]);
      if (!MeasureCrossing(*measured.back(), kForEachScreening)) return false;
    }
    candidates = measured;
    Rank(candidates);
    return true;
  }

  bool Optimise(Candidate& candidate, double part) {
    v1::Job step;
    v1::OptimizeSpec& optimize = *step.mutable_spec()->mutable_optimize();
    Fill(optimize, part);
    if (steps_.limit()) *optimize.mutable_stop()->mutable_time() = TimeOf(part);
    const double place = CrossingPlace(candidate);
    SetSweep(axis_.sweep, {places_.ValueNear(place, 0.02)}, *optimize.mutable_channel());
    optimize.set_change(spec_.q() > 2 ? v1::OptimizeSpec::ALL : v1::OptimizeSpec::SHIFTS);
    if (!Drive(candidate, "optimising", step, ChangeWithoutGain)) return false;
    candidate.set_code_hash(step.optimize().code_hash());
    candidate.set_name(candidate.name() + ", optimised");
    candidate.set_optimized(true);
    candidate.clear_crossing();
    return true;
  }

  // As measured, or else on the line through the two cleanest points that lie above the target.
  double CrossingPlace(const Candidate& candidate) const {
    if (candidate.crossing().has_value()) return places_.PlaceOf(candidate.crossing().value());
    const double rate = spec_.cross();
    // Their places, and the logs of their FERs over the target.
    std::vector<std::pair<double, double>> above;
    for (const v1::Point& point : candidate.points()) {
      if (point.fer() > rate)
        above.emplace_back(places_.PlaceOf(SweepValue(point, axis_.sweep).value()),
                           std::log(point.fer() / rate));
    }
    if (above.empty())
      return places_.PlaceOf(axis_.sweep.in_db ? axis_.high : std::max(axis_.low, 1e-9));
    const auto [place, level] = above.back();
    // No floor falls more slowly than this many powers of e in a decibel.
    double slope = 1;
    if (above.size() > 1) {
      const auto [before, higher] = above[above.size() - 2];
      slope = std::max(slope, (higher - level) / (place - before));
    }
    return place + level / slope;
  }

  // The best first. Among finalists, one whose crossing was not found cannot be vouched for.
  void Rank(Candidates& candidates) const {
    std::ranges::stable_sort(candidates, {}, [&](const Candidate* of) {
      return std::tuple(of->loses_waterfall(), of->optimized() && !of->crossing().has_value(),
                        CrossingPlace(*of));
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
  Axis places_;
  double latest_waterfall_ = HUGE_VAL;  // The place that the limit allows.
  int inner_jobs_ = 0;
};

}  // namespace

bool DriveDesignCode(JobContext& context, v1::Job& job) { return CodeDesign(context, job).Run(); }

}  // namespace subfloor
