#include "worker/channel/recording/error_events.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "worker/channel/recording/read_back.h"

namespace subfloor {
namespace {

// Long enough that the middle is more than ReadBack::kEdge from either end.
constexpr int kLength = 2 * kFilterGroup;
constexpr int kMiddle = kLength / 2;
// Where the LLRs of an ErrorEvent lie, in standard deviations. The grid reaches far to the side
// that a tilt moves the noise to.
constexpr double kNearest = -4;
constexpr double kSpacing = 0.5;
constexpr int kPoints = 64;

class ErrorEventSearch {
 public:
  explicit ErrorEventSearch(const RecordingChannel& channel)
      : channel_(channel), track_(channel.medium, kLength, {}), samples_(kLength) {
    track_.set_clamped();
  }

  ErrorEvent Find(int run, int pattern) {
    ErrorEvent event{.run = run_ = run, .levels = {}, .direction = {}, .llrs = {}};
    for (int j = 0; j <= 2 * kEventReach; ++j) {
      event.levels.push_back((pattern >> j & 1) != 0 ? -1 : 1);
      for (int k = 1; j == kEventReach && k < run; ++k)
        event.levels.push_back(-event.levels.back());
    }
    for (int k = 0; k < kLength; ++k) {
      track_.levels()[k] =
          event.levels[std::clamp(k - kMiddle + kEventReach, 0, event.width() - 1)];
    }
    std::ranges::fill(track_.noise(), 0.0F);
    std::vector<double> unit =
        LikeliestMisreading(static_cast<size_t>(track_.planes()) * event.width());
    if (Dot(unit, unit) < 1e-12) unit[0] = 1;
    unit = Scaled(unit, 1 / std::sqrt(Dot(unit, unit)));
    event.direction.assign(unit.begin(), unit.end());
    for (int i = 0; i < kPoints; ++i)
      event.llrs.push_back(Llr(Scaled(unit, kNearest + i * kSpacing)));
    return event;
  }

 private:
  // The noise with the least |noise|^2 + LLR, by steepest descent.
  std::vector<double> LikeliestMisreading(size_t size) {
    // Both are rough choices. A poor direction makes biased trials less efficient, but not wrong.
    constexpr int kSteps = 4;
    constexpr double kProbe = 0.05;
    std::vector<double> point(size);
    for (int step = 0; step < kSteps; ++step) {
      const double llr = Llr(point);
      std::vector<double> next(size);
      for (size_t i = 0; i < size; ++i) {
        std::vector<double> probed = point;
        probed[i] += kProbe;
        next[i] = (llr - Llr(probed)) / kProbe / 2;
      }
      for (int halving = 0; halving < 20 && Dot(next, next) + Llr(next) > Dot(point, point) + llr;
           ++halving) {
        for (size_t i = 0; i < size; ++i) next[i] = (next[i] + point[i]) / 2;
      }
      point = next;
    }
    return point;
  }

  static std::vector<double> Scaled(std::vector<double> values, double factor) {
    for (double& value : values) value *= factor;
    return values;
  }

  static double Dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  // For the run as written, with this noise around it.
  double Llr(const std::vector<double>& noise) {
    const size_t width = run_ + 2 * kEventReach;
    for (size_t i = 0; i < noise.size(); ++i) {
      track_.noise()[i / width * kLength + kMiddle - kEventReach + i % width] =
          static_cast<float>(noise[i]);
    }
    track_.Equalise(channel_.equaliser, samples_.data());
    const Trellis& trellis = channel_.trellis;
    double llr = 0;
    for (int lag = 0; lag < trellis.memory + run_; ++lag) {
      const int at = kMiddle + lag;
      const int pattern = PatternAt(track_.levels() + at, trellis.memory);
      const int flips = ((1 << run_) - 1) << lag >> (run_ - 1) & (trellis.patterns() - 1);
      llr +=
          trellis.Metric(pattern, &samples_[at]) - trellis.Metric(pattern ^ flips, &samples_[at]);
    }
    return llr;
  }

  const RecordingChannel& channel_;
  int run_ = 1;
  ReadBack track_;
  std::vector<float> samples_;
};

}  // namespace

ErrorEvent::Strength ErrorEvent::At(double tilt) const {
  // Keeps a word's product of these within range, on any channel.
  constexpr double kLargestLog = 40;
  double sum = 0;
  double moment = 0;
  std::vector<double> logs(kPoints);
  for (int i = 0; i < kPoints; ++i)
    logs[i] = -std::pow(kNearest + i * kSpacing, 2) / 2 - tilt * llrs[i];
  const double top = *std::ranges::max_element(logs);
  for (int i = 0; i < kPoints; ++i) {
    sum += std::exp(logs[i] - top);
    moment += std::exp(logs[i] - top) * (kNearest + i * kSpacing);
  }
  const double scale = std::exp(std::clamp(top, -kLargestLog, kLargestLog));
  return {moment / sum, sum * scale * kSpacing / std::sqrt(2 * std::numbers::pi)};
}

std::vector<ErrorEvent> FindErrorEvents(const RecordingChannel& channel) {
  ErrorEventSearch search(channel);
  std::vector<ErrorEvent> events;
  for (int run = 1; run <= kLongestRun; ++run) {
    for (int pattern = 0; pattern < kRunPatterns; ++pattern)
      events.push_back(search.Find(run, pattern));
  }
  return events;
}

}  // namespace subfloor
