#include "common/channel/recording.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

double Steepness(double density) { return 2 * std::sqrt(std::numbers::ln2) / density; }

double NoisePower(double snr_db) { return std::pow(10.0, -snr_db / 10); }

}  // namespace

std::vector<double> Medium::UnitTarget() const {
  std::vector<double> unit = target;
  const double norm = std::sqrt(std::inner_product(unit.begin(), unit.end(), unit.begin(), 0.0));
  for (double& tap : unit) tap /= norm;
  return unit;
}

double Medium::NoiseSigma() const {
  return std::sqrt(NoisePower(snr_db) * (ideal ? 1 : 1 - jitter_fraction));
}

// To first order a shift j adds j s'(t), and random data has a transition at half of the bits.
double Medium::JitterSigma() const {
  const double slope_energy = 4 * Steepness(density) / std::sqrt(2 * std::numbers::pi);
  return ideal ? 0 : std::sqrt(NoisePower(snr_db) * jitter_fraction / (slope_energy / 2));
}

double Medium::Transition(double time) const { return std::erf(Steepness(density) * time); }

double Medium::Phase() const {
  double total = 0;
  double moment = 0;
  for (int i = 0; i < std::ssize(target); ++i) {
    total += std::abs(target[i]);
    moment += i * std::abs(target[i]);
  }
  return 0.5 - moment / total;
}

// A sinc that cuts off at half the bit rate, under a Hamming window.
std::vector<double> Medium::LowPass() const {
  const int half = kLowPassReach * oversampling;
  std::vector<double> taps;
  for (int m = -half; m <= half; ++m) {
    const double angle = std::numbers::pi * m / oversampling;
    taps.push_back((m == 0 ? 1 : std::sin(angle) / angle) *
                   (0.54 + 0.46 * std::cos(angle / kLowPassReach)));
  }
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (double& tap : taps) tap /= gain;
  return taps;
}

double Trellis::Metric(int pattern, const float* sample) const {
  const float* row = branch(pattern);
  double error = *sample - row[0];
  for (int k = 1; k <= order; ++k) error -= double{row[k]} * sample[-k];
  const double variance = row[order + 1];
  return -(error * error / variance + std::log(variance)) / 2;
}

std::vector<int> Interleaver(int bits) {
  std::vector<int> places(bits);
  std::iota(places.begin(), places.end(), 0);
  SeededRandom(bits, /*stream=*/2).Shuffle(places);
  return places;
}

}  // namespace subfloor
