#include "common/stats/weights.h"

#include <cmath>

namespace subfloor {

void WeightedTally::Append(const WeightedTally& later) {
  trials += later.trials;
  iterations += later.iterations;
  capped += later.capped;
  failures.Add(later.failures);
  bit_errors.Add(later.bit_errors);
  block_errors.Add(later.block_errors);
  for (const auto& [set_class, weights] : later.profile) profile[set_class].Add(weights);
  examples.insert(later.examples.begin(), later.examples.end());
  credits.resize(std::max(credits.size(), later.credits.size()));
  for (size_t i = 0; i < later.credits.size(); ++i) {
    credits[i].weight += later.credits[i].weight;
    credits[i].exposure = later.credits[i].exposure;
    for (size_t t = 0; t < kTilts.size(); ++t) credits[i].squares[t] += later.credits[i].squares[t];
  }
}

double RoundedToBits(double value, int bits) {
  int exponent = 0;
  const double mantissa = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(mantissa, bits)), exponent - bits);
}

}  // namespace subfloor
