#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/stats/intervals.h"

namespace subfloor {

// Sums over the weights of failed trials.
struct Weights {
  uint64_t count = 0;
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void Add(double weight) { Add({1, weight, weight * weight, weight}); }
  void Add(const Weights& other) {
    count += other.count;
    sum += other.sum;
    squares += other.squares;
    largest = std::max(largest, other.largest);
  }

  // Of the mean weight over `trials`. Some weight is positive.
  Interval MeanInterval(double trials) const {
    return WeightedInterval(sum, squares, largest, trials);
  }

  // How many failures of equal weight would give the same precision.
  double EffectiveCount() const { return squares > 0 ? sum * sum / squares : 0; }
};

// Leaves values that are all 0 as they are.
void ScaleToSumOne(std::vector<double>& values);

// `value` with this many significant bits.
double RoundedToBits(double value, int bits);

}  // namespace subfloor
