#pragma once

#include <vector>

namespace subfloor {

// A magnetic medium and the front of its receiver. docs/recording.md has the model. Times are in
// bit lengths.
struct Medium {
  double snr_db = 0;
  std::vector<double> target = {8, 14, 2};
  bool ideal = false;  // The target plus white noise. The rest then plays no part.
  double density = 1.4;
  double jitter_fraction = 0.5;
  int oversampling = 4;

  // The target with unit energy.
  std::vector<double> UnitTarget() const;
  // The standard deviation of the electronic noise within the band of the bit rate.
  double NoiseSigma() const;
  // The standard deviation of a transition's shift, before it is cut off.
  double JitterSigma() const;
  // The read-back of a transition from -1 to 1 at time 0.
  double Transition(double time) const;
  // Sample i is taken at time i + Phase(), which centres a bit's pulse on the target.
  double Phase() const;
  // The low-pass filter at the oversampled rate, centred on its middle tap.
  std::vector<double> LowPass() const;
};

// Each tap of the target or of the predictor doubles the detector's states, to 128 at these limits.
inline constexpr int kMaxTargetTaps = 5;
inline constexpr int kMaxPredictorTaps = 3;
// A transition moves by at most half a bit, so that neighbouring ones never cross.
inline constexpr double kMaxJitter = 0.5;
// The low-pass filter reaches this many bits either way. A longer one is sharper, and slower.
inline constexpr int kLowPassReach = 4;

// The branches of a detector. Bit j of a branch's pattern is the bit written j places before the
// present sample.
struct Trellis {
  int memory = 0;  // A pattern has memory + 1 bits.
  int order = 0;
  // For each pattern: a constant and `order` taps on the samples before, which together predict the
  // present sample, and the variance of what is left.
  std::vector<float> branches;

  int patterns() const { return 2 << memory; }
  const float* branch(int pattern) const { return &branches[pattern * (order + 2)]; }
  // The log-likelihood of *sample, up to a constant.
  double Metric(int pattern, const float* sample) const;
};

// The pattern of the branch that ends at a written level.
inline int PatternAt(const float* level, int memory) {
  int pattern = 0;
  for (int j = 0; j <= memory; ++j) pattern |= (level[-j] < 0 ? 1 : 0) << j;
  return pattern;
}

// The code bits are interleaved, and written with bit 0 as +1 and bit 1 as -1.
struct RecordingChannel {
  Medium medium;
  std::vector<float> equaliser;  // Centred on its middle tap.
  Trellis trellis;
  int passes = 10;
};

// Where each of a frame's bits is written. It depends on their number alone.
std::vector<int> Interleaver(int bits);

}  // namespace subfloor
