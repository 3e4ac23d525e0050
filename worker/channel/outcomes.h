#pragma once

#include <vector>

#include "common/channel/channel.h"
#include "common/decoder/settings.h"

namespace subfloor {

// The things that can happen to one cell of `bits` code bits, as the decoder sees them. Sampling
// these directly is faster than sampling a voltage, and exact in the tails.
struct Outcomes {
  int bits = 1;
  std::vector<double> probability;
  // log_likelihood[outcome][e]: of the cell holding the pattern written plus e. Always finite.
  std::vector<std::vector<double>> log_likelihood;
  bool separable = false;  // Each of those is a sum over the cell's bits.
  bool shared = false;     // Other reads of the cell have the same outcomes, and other likelihoods.
  double scale = 1;        // The receiver multiplies every log ratio by this.

  // true_log_ratio[outcome][e]: the channel's own ratio for e against 0, within +-60. It differs
  // from what the decoder believes where an LLR is rounded or saturated.
  std::vector<std::vector<float>> true_log_ratio;

  int size() const { return static_cast<int>(probability.size()); }

  // log P(x) / P(0) for the `width` bits from `offset`, whatever the cell's other bits are.
  double LogRatio(int outcome, int offset, int width, int x) const;

  // The running sum of probability * e^(tilt * true_log_ratio) over the outcomes.
  std::vector<double> RunningTilted(unsigned pattern, double tilt) const;
};

// Outcome `pattern * bins + bin` is a uniformly random pattern being read as that bin.
Outcomes CellOutcomes(const CellChannel& channel);

// Outcome k is the LLR that rounds or saturates to k - max_steps.
Outcomes QuantisedOutcomes(const AwgnChannel& channel, const FixedFormat& format);

}  // namespace subfloor
