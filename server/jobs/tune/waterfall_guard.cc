#include "server/jobs/tune/waterfall_guard.h"

#include <cmath>

#include "common/stats/weights.h"
#include "common/wire/tuning.h"
#include "server/jobs/measurement.h"

namespace subfloor {
namespace {

constexpr uint32_t kFirstWaterfallStream = 4000;
// The search aims at this part of the limit, since its decoders scatter around their aim.
constexpr double kAim = 0.7;

double NoisierBy(const v1::ChannelPoint& noisier, const v1::ChannelPoint& point, bool in_db) {
  if (point.has_snr()) return point.snr() - noisier.snr();
  return in_db ? 20 * std::log10(noisier.sigma() / point.sigma())
               : noisier.rber() / point.rber() - 1;
}

// Of its interval, on a log scale.
double HalfWidth(const PairedRun::Ratio& ratio) {
  return std::log(ratio.interval.high / ratio.value);
}

}  // namespace

WaterfallGuard::WaterfallGuard(JobSteps& steps, Spending& spending)
    : steps_(steps),
      spec_(steps.spec().tune()),
      spending_(spending),
      limit_(WaterfallLimitOf(spec_.channel(), spec_.waterfall_loss(), kUsualLossOfTuning)),
      next_stream_(kFirstWaterfallStream) {}

v1::Experiment WaterfallGuard::GivenAt(const v1::ChannelPoint& point) const {
  return MakeExperiment(steps_.spec().code().hash(), point, spec_.decoder(), steps_.spec().seed(),
                        kFirstWaterfallStream);
}

const PairedRun* WaterfallGuard::Run(const std::string& key,
                                     std::vector<v1::Experiment>& experiments, double failures,
                                     double part) {
  experiments[0].set_stream(next_stream_++);
  const double in_frame =
      SecondsInPairedFrame(*steps_.context().GetCode(experiments[0].code()), experiments,
                           std::min(10, spec_.decoder().iterations()));
  const double frames =
      std::min(failures / fer_, WorkOfPart(steps_, part).value_or(HUGE_VAL) / in_frame);
  const PairedRun* run = RunPaired(steps_, key, experiments, RoundedToBits(frames, 6),
                                   steps_.FractionAtStart(key) + part);
  if (run != nullptr) spending_.Add(run->seconds);
  return run;
}

bool WaterfallGuard::Place(OtherPlaces& places, double part) {
  constexpr double kFailures = 2000;
  if (!places.any()) return true;
  // The slope is measured over the limit itself, unless that is too short to show it.
  const double reach =
      std::max(limit_.loss, WaterfallLimitOf(spec_.channel(), "", kUsualLossOfTuning).loss);
  const std::optional<v1::ChannelPoint> point = places.InWaterfall();
  const std::optional<v1::ChannelPoint> noisier =
      point ? places.InWaterfall(limit_.in_db ? reach : 10 * std::log10(1 + reach)) : std::nullopt;
  if (!noisier) return false;
  point_ = *point;
  noisier_ = *noisier;
  apart_ = NoisierBy(noisier_, point_, limit_.in_db);
  std::vector<v1::Experiment> experiments = {GivenAt(point_), GivenAt(noisier_)};
  const PairedRun* run = Run("waterfall/slope", experiments, kFailures, part);
  if (run == nullptr) return false;
  const std::optional<PairedRun::Ratio> ratio = run->RatioOf(1);
  if (!ratio || apart_ <= 0) return true;
  fer_ = RoundedToBits(static_cast<double>(run->tallies[0].frame_errors) /
                           static_cast<double>(run->tallies[0].frames),
                       8);
  // A slope that the frames did not show allows next to no rise, which errs on the safe side.
  slope_ = RoundedToBits(std::max(std::log(ratio->value), 1e-3) / apart_, 8);
  return true;
}

void WaterfallGuard::Instruct(v1::TuneTask& task) const {
  if (!guards()) return;
  *task.mutable_waterfall() = GivenAt(point_);
  task.set_waterfall_fer(fer_);
  task.set_allowed(kAim * slope_ * limit_.loss);
}

std::optional<bool> WaterfallGuard::IsWithinLimit(const std::string& key,
                                                  const v1::DecoderFile& tuned, double part) {
  constexpr double kFailures = 2000;
  if (!guards()) return true;
  std::vector<v1::Experiment> experiments = {GivenAt(point_), WithDecoder(GivenAt(point_), tuned)};
  const PairedRun* run = Run(key, experiments, kFailures, part);
  if (run == nullptr) return std::nullopt;
  const std::optional<PairedRun::Ratio> ratio = run->RatioOf(1);
  return ratio ? std::log(ratio->value) <= slope_ * limit_.loss : run->tallies[1].frame_errors == 0;
}

bool WaterfallGuard::Report(const v1::DecoderFile& tuned, double part, v1::TuneResult& result) {
  constexpr double kFailures = 8000;
  if (!guards()) return true;
  std::vector<v1::Experiment> experiments = {GivenAt(point_), WithDecoder(GivenAt(point_), tuned),
                                             GivenAt(noisier_)};
  const PairedRun* run = Run("waterfall/last", experiments, kFailures, part);
  if (run == nullptr) return false;
  const std::optional<PairedRun::Ratio> ratio = run->RatioOf(1);
  const std::optional<PairedRun::Ratio> slope = run->RatioOf(2);
  if (!ratio || !slope || slope->value <= 1) return true;
  v1::TuneResult::Waterfall& waterfall = *result.mutable_waterfall();
  for (size_t i = 0; v1::Point * point : {waterfall.mutable_before(), waterfall.mutable_after()}) {
    *point = Summarise({.tally = run->tallies[i], .ending = v1::Point::FRAMES},
                       *steps_.context().GetCode(experiments[i].code()), spec_.channel(),
                       experiments[i]);
    point->clear_blocks();
    ++i;
  }
  const double steps = std::log(ratio->value) / std::log(slope->value);
  const double error =
      std::hypot(HalfWidth(*ratio), steps * HalfWidth(*slope)) / std::log(slope->value);
  waterfall.set_loss(apart_ * steps);
  waterfall.set_loss_low(apart_ * (steps - error));
  waterfall.set_loss_high(apart_ * (steps + error));
  waterfall.set_allowed(limit_.loss);
  waterfall.set_in_db(limit_.in_db);
  result.set_waterfall_is_worse(waterfall.loss_low() > limit_.loss);
  return true;
}

}  // namespace subfloor
