#include "worker/channel/bit_pushes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "worker/channel/read_back.h"

namespace subfloor {
namespace {

constexpr int kLength = 2 * kFilterGroup;
constexpr int kMiddle = kLength / 2;
// No noise that takes more than this ever happens.
constexpr double kMaxEnergy = 600;

class PushSearch {
 public:
  explicit PushSearch(const RecordingChannel& channel)
      : channel_(channel), track_(channel.medium, kLength, {}), samples_(kLength) {
    track_.set_clamped();
  }

  // The iteration of Hasofer and Lind: step to the nearest point of the boundary's tangent plane.
  BitPush Find(int pattern) {
    constexpr int kSteps = 6;
    constexpr double kDamping = 0.7;
    constexpr double kProbe = 0.05;
    for (int k = 0; k < kLength; ++k) {
      const int bit = pattern >> std::clamp(k - kMiddle + kPushReach, 0, kPushWidth - 1) & 1;
      track_.levels()[k] = static_cast<float>(1 - 2 * bit);
    }
    std::vector<double> point(static_cast<size_t>(track_.planes()) * kPushWidth);
    std::vector<double> slope(point.size());
    for (int step = 0; step < kSteps; ++step) {
      const double llr = Llr(point);
      for (size_t i = 0; i < point.size(); ++i) {
        std::vector<double> probed = point;
        probed[i] += kProbe;
        slope[i] = (Llr(probed) - llr) / kProbe;
      }
      const double reach = (Dot(slope, point) - llr) / std::max(Dot(slope, slope), 1e-12);
      for (size_t i = 0; i < point.size(); ++i) {
        point[i] = std::lerp(point[i], reach * slope[i], step == 0 ? 1 : kDamping);
      }
    }
    const double scale = std::min(2.0, std::sqrt(kMaxEnergy / std::max(Dot(point, point), 1e-12)));
    BitPush push;
    for (const double value : point) {
      push.shift.push_back(static_cast<float>(scale * value));
      push.energy += double{push.shift.back()} * push.shift.back();
    }
    return push;
  }

 private:
  static double Dot(const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  // For the middle bit as written, with this noise around it.
  double Llr(const std::vector<double>& noise) {
    for (size_t i = 0; i < noise.size(); ++i) {
      track_.noise()[i / kPushWidth * kLength + kMiddle - kPushReach + i % kPushWidth] =
          static_cast<float>(noise[i]);
    }
    track_.Equalise(channel_.equaliser, samples_.data());
    const Trellis& trellis = channel_.trellis;
    double llr = 0;
    for (int lag = 0; lag <= trellis.memory; ++lag) {
      const int at = kMiddle + lag;
      const int pattern = PatternAt(track_.levels() + at, trellis.memory);
      llr += trellis.Metric(pattern, &samples_[at]) -
             trellis.Metric(pattern ^ 1 << lag, &samples_[at]);
    }
    return llr;
  }

  const RecordingChannel& channel_;
  ReadBack track_;
  std::vector<float> samples_;
};

}  // namespace

std::vector<BitPush> FindBitPushes(const RecordingChannel& channel) {
  PushSearch search(channel);
  std::vector<BitPush> pushes(1 << kPushWidth);
  for (int pattern = 0; pattern < std::ssize(pushes); ++pattern)
    pushes[pattern] = search.Find(pattern);
  return pushes;
}

}  // namespace subfloor
