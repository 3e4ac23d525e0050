#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "common/sets/classify.h"
#include "common/sets/tilts.h"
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

// What a run of importance-sampling trials gave.
struct WeightedTally {
  // A failure's weight is credited to the listed classes by their parts of its density.
  struct Credit {
    double weight = 0;
    ByTilt squares{};        // The squared weight, credited the same way, by tilt.
    double union_bound = 0;  // The class's union-Bhattacharyya bound.
  };

  uint64_t trials = 0;
  uint64_t iterations = 0;
  uint64_t capped = 0;  // Failures whose weight was cut to 1.
  Weights failures;
  Weights bit_errors;                      // Each weight times its frame's wrong bits.
  Weights block_errors;                    // The same for the wrong blocks, with a sliding window.
  std::map<SetClass, Weights> profile;     // By the set that the decoder ended in.
  std::map<SetClass, WrongWord> examples;  // The first word of each of those classes.
  std::vector<Credit> credits;             // By listed class.

  void Append(const WeightedTally& later);
};

// A guess at how much a class of listed words deserves to be sampled, before anything is measured.
double PriorAllocation(const SetClass& set_class, uint64_t words);

// Leaves values that are all 0 as they are.
void ScaleToSumOne(std::vector<double>& values);

// `value` with this many significant bits.
double RoundedToBits(double value, int bits);

}  // namespace subfloor
