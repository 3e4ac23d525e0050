#include "tests/reference/recording.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace subfloor::reference {
namespace {

double LogSum(double a, double b) {
  return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b)));
}

}  // namespace

std::vector<double> ReadBackSamples(const Medium& medium, const std::vector<float>& levels,
                                    const std::vector<double>& noise,
                                    const std::vector<double>& shifts) {
  constexpr int kReach = 12;
  const int length = static_cast<int>(levels.size());
  const int rate = medium.oversampling;
  std::vector<double> voltage(noise.size());
  for (int tick = 0; tick < length * rate; ++tick) {
    const double time = 1.0 * tick / rate + medium.Phase();
    const int first = std::max(1, tick / rate - kReach);
    voltage[tick] = levels[first - 1] + medium.NoiseSigma() * std::sqrt(rate) * noise[tick];
    for (int k = first; k < std::min(length, tick / rate + kReach); ++k) {
      const double step = (levels[k] - levels[k - 1]) / 2;
      if (step != 0)
        voltage[tick] +=
            step * (1 + medium.Transition(time - k + medium.JitterSigma() * shifts[k]));
    }
  }
  const std::vector<double> low_pass = medium.LowPass();
  std::vector<double> samples(length);
  for (int i = kLowPassReach; i + kLowPassReach < length; ++i) {
    for (size_t m = 0; m < low_pass.size(); ++m)
      samples[i] += low_pass[m] * voltage[(i - kLowPassReach) * rate + m];
  }
  return samples;
}

std::vector<float> ReadTrack(const RecordingChannel& channel, const std::vector<float>& levels,
                             std::mt19937_64& random) {
  std::normal_distribution<double> normal;
  std::vector<double> noise(levels.size() * channel.medium.oversampling);
  std::vector<double> shifts(levels.size());
  for (double& value : noise) value = normal(random);
  for (double& value : shifts) {
    do value = normal(random);
    while (std::abs(value * channel.medium.JitterSigma()) > kMaxJitter);
  }
  const std::vector<double> samples = ReadBackSamples(channel.medium, levels, noise, shifts);
  const size_t half = channel.equaliser.size() / 2;
  std::vector<float> equalised(levels.size());
  for (size_t i = half; i + half < levels.size(); ++i) {
    for (size_t t = 0; t <= 2 * half; ++t)
      equalised[i] += channel.equaliser[t] * static_cast<float>(samples[i + half - t]);
  }
  return equalised;
}

std::vector<double> MapByBruteForce(const Trellis& trellis, const float* samples,
                                    const std::vector<double>& priors) {
  const int length = static_cast<int>(priors.size());
  std::vector<std::array<double, 2>> sums(length, {-1e300, -1e300});
  // The last bit is the least significant.
  for (int word = 0; word < 1 << (length + trellis.memory); ++word) {
    double log = 0;
    for (int i = 0; i < length; ++i) {
      const int pattern = word >> (length - 1 - i) & (trellis.patterns() - 1);
      log += trellis.Metric(pattern, samples + i) + (pattern & 1) * priors[i];
    }
    for (int i = 0; i < length; ++i) {
      double& sum = sums[i][word >> (length - 1 - i) & 1];
      sum = LogSum(sum, log);
    }
  }
  std::vector<double> odds(length);
  for (int i = 0; i < length; ++i) odds[i] = sums[i][1] - sums[i][0] - priors[i];
  return odds;
}

std::vector<double> MapByRecursion(const Trellis& trellis, const float* samples,
                                   const std::vector<double>& priors) {
  const int length = static_cast<int>(priors.size());
  const int states = 1 << trellis.memory;
  std::vector<std::vector<double>> forward(length + 1, std::vector<double>(states, -1e300));
  std::vector<std::vector<double>> backward = forward;
  forward[0] = backward[length] = std::vector<double>(states);
  std::vector<double> odds(length);
  for (int i = 0; i < length; ++i) {
    for (int p = 0; p < 2 * states; ++p) {
      double& sum = forward[i + 1][p % states];
      sum = LogSum(sum, forward[i][p / 2] + trellis.Metric(p, samples + i) + p % 2 * priors[i]);
    }
  }
  for (int i = length - 1; i >= 0; --i) {
    std::array<double, 2> sums = {-1e300, -1e300};
    for (int p = 0; p < 2 * states; ++p) {
      const double rest = trellis.Metric(p, samples + i) + backward[i + 1][p % states];
      backward[i][p / 2] = LogSum(backward[i][p / 2], rest + p % 2 * priors[i]);
      sums[p % 2] = LogSum(sums[p % 2], forward[i][p / 2] + rest);
    }
    odds[i] = sums[1] - sums[0];
  }
  return odds;
}

}  // namespace subfloor::reference
