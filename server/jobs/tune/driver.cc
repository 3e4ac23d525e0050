// A search for better settings, whose gain is then measured afresh for both decoders, as that of an
// optimisation is for both codes.
#include "common/wire/experiment.h"
#include "common/wire/messages/stable_bytes.h"
#include "common/wire/tuning.h"
#include "server/jobs/estimate/estimate.h"
#include "server/jobs/gain/conclusion.h"
#include "server/jobs/gain/gain_measurement.h"
#include "server/jobs/tune/tuning_rounds.h"

namespace subfloor {
namespace {

// The parts of the job at which its steps end.
constexpr double kListed = 0.05;
constexpr double kTuned = 0.68;
constexpr double kGainMeasured = 0.88;
// The parts that the steps after those take.
constexpr double kForLoss = 0.02;
constexpr double kForReference = 0.05;
constexpr double kForBothCurves = 0.05;

constexpr uint32_t kBothDecodersStream = 200;
constexpr uint32_t kReferenceStream = 400;

v1::DecoderFile GivenOf(const v1::TuneSpec& spec) {
  v1::DecoderFile given;
  *given.mutable_decoder() = spec.decoder();
  CopyLlrSettings(spec.channel(), given);
  return given;
}

v1::DecoderFile SumProductLike(const v1::DecoderSpec& decoder, int q) {
  const DecoderSettings given = DecoderOf(decoder);
  v1::DecoderFile file;
  *file.mutable_decoder() = DecoderMessage({.schedule = given.schedule,
                                            .iterations = given.iterations,
                                            .counted = given.counted,
                                            .window = given.window,
                                            .outer_t = given.outer_t},
                                           q);
  return file;
}

class DecoderTuning {
 public:
  DecoderTuning(JobContext& context, v1::Job& job)
      : spec_(job.spec().tune()),
        code_(job.spec().code().hash()),
        given_(GivenOf(spec_)),
        result_(*job.mutable_tune()),
        steps_(context, job, spec_.has_time() ? &spec_.time() : nullptr,
               spec_.has_work() ? &spec_.work() : nullptr),
        spending_(steps_),
        guard_(steps_, spending_) {
    result_.set_job_id(job.id());
  }

  bool Run() {
    HeldOut of_rounds(steps_, Listing());
    TuningRounds rounds(steps_, spending_, of_rounds, kTuned);
    const std::optional<v1::Point> given = rounds.MeasureGiven();
    if (!given) return false;
    OtherPlaces places(steps_, spec_.channel(), spec_.decoder(), *given);
    if (!guard_.Place(places, kForLoss) || !rounds.Run(guard_, result_)) return false;
    if (!result_.has_tuned()) *result_.mutable_tuned() = given_;

    HeldOut of_old(steps_, Listing());
    HeldOut of_new(steps_, Listing());
    const Subject old_decoder{code_, &of_old};
    const Subject new_decoder{code_, &of_new, result_.tuned(), "new"};
    if (!MeasureBoth(old_decoder, new_decoder)) return false;
    bool done = false;
    const auto elsewhere = [&] {
      constexpr int kMostPoints = 3;
      steps_.set_heading("the waterfall");
      return done = (!changed() || guard_.Report(result_.tuned(), kForLoss, result_)) &&
                    MeasureSumProduct() &&
                    (!changed() || places.CompareCurves(old_decoder, new_decoder, kMostPoints,
                                                        kForBothCurves, 1));
    };
    if (steps_.GivesUp("elsewhere", elsewhere)) return true;
    if (!done) return false;
    places.curves().CopyTo(result_);
    return true;
  }

 private:
  bool changed() const { return StableBytes(result_.tuned()) != StableBytes(given_); }

  // Every decoder has the same search of the graph, and impulses of its own.
  HeldOut::Plan Listing() const {
    const bool oscillating = TrapsInOscillatingSets(spec_.channel(), spec_.decoder());
    const double effort = steps_.effort() / 2;
    return {.search = {.oscillating = oscillating, .effort = effort, .deadline = kListed},
            .listing = {.oscillating = oscillating, .effort = effort}};
  }

  bool MeasureBoth(const Subject& old_decoder, const Subject& new_decoder) {
    const std::vector<Subject> subjects =
        changed() ? std::vector{old_decoder, new_decoder} : std::vector{old_decoder};
    SideBySide measuring(steps_, "gain",
                         changed() ? "measuring both decoders" : "measuring the decoder",
                         spec_.decoder(), kBothDecodersStream, subjects);
    if (!measuring.List(spec_.channel())) return false;
    for (const Subject& subject : subjects) {
      if (const WordLists* lists = subject.held_out->ListsOf(code_)) spending_.Add(lists->seconds);
    }
    const double least = 0.75 * (kGainMeasured - kTuned);
    const std::optional<MeasuredGain> gain = MeasureGain(
        measuring,
        {.channel = spec_.channel(),
         .work = WorkOfPart(steps_, std::max(least, kGainMeasured - spending_.OfWork())),
         .deadline = kGainMeasured,
         .least_time = least},
        spec_.precision());
    if (!gain) return false;
    gain->CopyTo(result_);
    Judge(gain->after);
    return true;
  }

  void Judge(const v1::Point& after) {
    using Result = v1::OptimizeResult;
    const Verdict verdict = VerdictOf(result_.before(), after);
    if (changed() && verdict != Verdict::kWorse) {
      result_.set_verdict(verdict == Verdict::kBetter ? Result::BETTER : Result::UNDECIDED);
      *result_.mutable_after() = after;
      return SetGain(result_);
    }
    if (changed()) {
      result_.set_verdict(Result::WORSE);
      *result_.mutable_rejected() = after;
      *result_.mutable_tuned() = given_;
    }
    *result_.mutable_after() = result_.before();
    result_.set_gain(1);
    result_.set_gain_low(1);
    result_.set_gain_high(1);
  }

  bool MeasureSumProduct() {
    constexpr double kPrecision = 0.3;
    HeldOut held_out(steps_, Listing());
    const Subject subject{code_, &held_out,
                          SumProductLike(spec_.decoder(), steps_.context().GetCode(code_)->q())};
    if (StableBytes(*subject.decoder) == StableBytes(given_)) return true;
    SideBySide measuring(steps_, "sum-product", "measuring sum-product", spec_.decoder(),
                         kReferenceStream, {subject});
    if (!measuring.List(spec_.channel())) return false;
    measuring.Begin({.channel = spec_.channel(),
                     .work = WorkOfPart(steps_, kForReference),
                     .deadline = 1 - kForBothCurves,
                     .least_time = kForReference / 2});
    if (!measuring.Add(0, std::max(kPrecision, spec_.precision())) || !measuring.group().Finish())
      return false;
    *result_.mutable_sum_product() = *measuring.group().Report(0);
    return true;
  }

  const v1::TuneSpec& spec_;
  const std::string& code_;
  v1::DecoderFile given_;
  v1::TuneResult& result_;
  JobSteps steps_;
  Spending spending_;
  WaterfallGuard guard_;
};

}  // namespace

bool DriveTune(JobContext& context, v1::Job& job) { return DecoderTuning(context, job).Run(); }

}  // namespace subfloor
