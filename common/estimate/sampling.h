#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "common/sets/classify.h"
#include "common/sets/tilts.h"

namespace subfloor {

// What the estimator asks of its samplers, and what they answer. docs/estimate.md has the method.

// Why the sampling of a point ended.
enum class SamplingEnd { kNotYet, kTrials, kTime, kPrecision };

// The most variables in a planted subgraph.
inline constexpr int kLargestPlanted = 8;

// The tilts of a planted subgraph. On hard reads only the strong one matters, which makes its bits
// wrong. On a soft channel, traps are mostly entered from nearer half way.
inline constexpr std::array kPlantedTilts = {0.6, 0.95};

// Densities stop at e^600, so that sums of them stay within the range of a double.
inline constexpr double kLargestLogDensity = 600;

// The subgraphs with a variables and b unsatisfied checks that planting can grow.
struct PlantedClass {
  int a = 0;
  int b = 0;
  double growths = 0;  // About how many ways there are to grow one.
};

// The distribution of biased trials: a mixture whose components are, in this order,
//  - each class of a list of words, at each of kTilts;
//  - each planted class, at each of kPlantedTilts;
//  - each entry of `scattered`.
struct Proposal {
  // The list lacks no set up to this size, within the range of b that was searched.
  int complete_to_a = 0;
  std::vector<PlantedClass> planted;  // In order of size.
  // For each, the mean number of sites anywhere in the frame that are tilted towards an error.
  std::vector<double> scattered;
  // For each component, the fraction of the trials that it gets.
  std::vector<double> allocation;
  // The same for the mixture that splits the failures between these trials and the ladder. It stays
  // as it is while the allocation goes on adapting.
  std::vector<double> ownership;
};

// A failed frame that stands for a part of the error rate.
struct WeightedFailure {
  double weight = 0;
  // The density of the ownership mixture at this frame, over that of the channel.
  double density = 0;
  // The same without the largest planted subgraphs, and the listed sets past `complete_to_a`.
  double density_of_smaller = 0;
  double listed = 0;  // The part of the trial's density that comes from the list.
  int iterations = 0;
  int wrong_bits = 0;
  int wrong_blocks = 0;
  Trap trap;
  std::string input;  // For a few failures, the receiver's input, so that they can be replayed.
};

struct TrialsRequest {
  uint64_t first_trial = 0;
  uint64_t trials = 0;
  bool keep_inputs = false;
};

struct TrialsResult {
  struct Component {
    uint64_t trials = 0;
    uint64_t iterations = 0;
    // The weights of the failures and their squares, each split by the parts of its density.
    double weight = 0;
    double squares = 0;
  };

  uint64_t trials = 0;
  uint64_t failed = 0;
  uint64_t iterations = 0;
  std::vector<Component> components;
  // A sample of the failures. The sum of their weights over `trials` is an unbiased estimate.
  std::vector<WeightedFailure> failures;
  // About how long it took to classify and weigh the failures. It is counted, and not timed.
  double weighing_seconds = 0;
};

struct LadderRequest {
  uint64_t run = 0;  // Runs with different numbers are independent.
  int population = 0;
  double floor = 0;  // The run ends once it shows that the rate is below this.
  bool keep_inputs = false;
};

struct LadderResult {
  uint64_t frames = 0;
  uint64_t failed = 0;
  uint64_t iterations = 0;
  // A sample of the last population's failures. The sum of their weights is the estimate.
  std::vector<WeightedFailure> failures;
  // If it reached no failure: the rate of the slowest frames that it could still measure.
  double unresolved = 0;
  // The frames stopped mixing, so the run may have missed failures that are rarer than that.
  bool collapsed = false;
};

}  // namespace subfloor
