#include "worker/tune/waterfall_price.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/stats/weights.h"

namespace subfloor {
namespace {

// A step undoes this part of the recent excess, and the pull gains this much of it for good.
constexpr double kUndone = 0.5;
constexpr double kLearned = 0.12;
// The part of a running mean that its latest value has.
constexpr double kLatest = 0.4;

}  // namespace

WaterfallPrice::WaterfallPrice(const Code& code, const Waterfall& waterfall, double pull,
                               double rate, NoiseKey key)
    : code_(code),
      waterfall_(waterfall),
      pull_(pull),
      rate_(rate),
      key_(key),
      source_(CounterRandom(key)) {}

double WaterfallPrice::Measure(Experiment at_mean, const std::stop_token& stop) {
  constexpr double kMostFrames = 2048;
  const auto frames = static_cast<size_t>(std::min(kMostFrames, Walkers::kUsual / waterfall_.fer));
  const uint64_t first = std::exchange(draws_, draws_ + frames);
  AlignedVector<float> noise;
  const auto draw = [&](size_t frame) {
    source_.Draw(first + frame, noise);
    return std::span<const float>(noise);
  };
  double seconds = 0;
  const auto failures_of = [&](Experiment experiment) {
    NoiseDecoder decoder(code_, std::move(experiment));
    noise.resize(decoder.normals());
    std::vector<size_t> failed;
    const auto take = [&](const Decoded& decoded) {
      if (decoded.failed) failed.push_back(decoded.frame);
    };
    decoder.Run(frames, draw, take, stop);
    seconds += decoder.seconds();
    std::ranges::sort(failed);
    return failed;
  };
  const auto of_given = static_cast<double>(failures_of(waterfall_.given).size());
  const std::vector<size_t> failed = failures_of(std::move(at_mean));
  const double rise = std::log((static_cast<double>(failed.size()) + 1) / (of_given + 1));
  const double excess = RoundedToBits(rise - waterfall_.allowed, 12);
  recent_excess_ = walkers_ ? std::lerp(recent_excess_, excess, kLatest) : excess;
  if (sensitivity_) pull_ = std::max(0.0, pull_ + kLearned * excess);
  if (!walkers_ && !failed.empty()) {
    std::vector<Walkers::Noise> start;
    for (size_t i = 0; i < Walkers::kUsual; ++i) {
      draw(failed[i % failed.size()]);
      start.push_back(std::make_shared<AlignedVector<float>>(noise));
    }
    walkers_.emplace(std::move(start), NoiseKey{MixBits(key_.low), key_.high});
  }
  return seconds;
}

// The price at which one step lowers the log of the FER by 1.
double WaterfallPrice::Gain() const {
  // About what the walkers' own scatter gives.
  constexpr double kLeastSensitivity = 0.005;
  return 1 / (rate_ * std::max(kLeastSensitivity, sensitivity_.value_or(0)));
}

double WaterfallPrice::PriceNow() const {
  return std::max(0.0, pull_ + kUndone * recent_excess_) * Gain();
}

Walkers* WaterfallPrice::walkers() {
  return walkers_ && (!sensitivity_ || PriceNow() > 0) ? &*walkers_ : nullptr;
}

std::vector<double> WaterfallPrice::Costs() {
  std::vector<double> costs = walkers_->Excesses();
  double squares = 0;
  for (size_t k = 0; k < costs.size(); k += 2)
    squares += std::pow((costs[k] - costs[k + 1]) / 2, 2);
  const double latest = 2 * squares / static_cast<double>(costs.size());
  sensitivity_ = std::lerp(sensitivity_.value_or(latest), latest, kLatest);
  for (double& cost : costs) cost *= PriceNow();
  return costs;
}

}  // namespace subfloor
