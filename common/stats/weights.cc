#include "common/stats/weights.h"

#include <cmath>
#include <numeric>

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
    credits[i].union_bound = later.credits[i].union_bound;
    for (size_t t = 0; t < kTilts.size(); ++t) credits[i].squares[t] += later.credits[i].squares[t];
  }
}

// Both exponents are far flatter than the truth, so that a wrong guess starves no class.
double PriorAllocation(const SetClass& set_class, uint64_t words) {
  return std::pow(static_cast<double>(words), 0.25) *
             std::exp(-0.15 * Remoteness(set_class.a, set_class.b)) +
         1e-12;
}

void ScaleToSumOne(std::vector<double>& values) {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value = total > 0 ? value / total : 0;
}

double RoundedToBits(double value, int bits) {
  int exponent = 0;
  const double mantissa = std::frexp(value, &exponent);
  return std::ldexp(std::round(std::ldexp(mantissa, bits)), exponent - bits);
}

}  // namespace subfloor
