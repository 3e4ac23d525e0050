#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/sets/classify.h"
#include "common/sets/tilts.h"

namespace subfloor {

// What the estimator asks of its samplers, and what they answer. docs/estimate.md has the method.

// The number of words in each class of a list.
using ListedClasses = std::map<SetClass, uint64_t>;

// Fed-back words fall into many classes of a few words each, so they are sampled by size alone.
constexpr SetClass SizeOf(const SetClass& set_class) { return {.a = set_class.a}; }

// The most variables in a planted subgraph.
inline constexpr int kLargestPlanted = 8;

// The tilts of a planted subgraph. On hard reads only the strong one matters, which makes its bits
// wrong. On a soft channel, traps are mostly entered from nearer half way.
inline constexpr std::array kPlantedTilts = {0.6, 0.95};

// A pool of subgraphs keeps up to this many of each kind, at which pools agree on their counts. It
// then takes about this long to grow.
inline constexpr int kUsualBreadth = 256;
inline constexpr double kSecondsForPool = 0.15;

// Densities stop at e^600, so that sums of them stay within the range of a double.
inline constexpr double kLargestLogDensity = 600;

// The subgraphs with a variables and b unsatisfied checks that planting can grow.
struct PlantedClass {
  int a = 0;
  int b = 0;
  double growths = 0;  // About how many ways there are to grow one.
};

// What planting can grow in a code.
struct Plantable {
  std::vector<PlantedClass> classes;  // In order of size.
  // How much each wrong value, from 1 on, counts in their growths. Empty for a binary code.
  std::vector<double> value_weights;
};

// The distribution of biased trials: a mixture whose components are, in this order,
//  - each class of a list of words, at each of kTilts;
//  - each size of the words that were fed back, likewise;
//  - each planted class, at each of kPlantedTilts;
//  - each entry of `scattered`.
struct Proposal {
  Plantable planted;
  // For each, the mean number of sites anywhere in the frame that are tilted towards an error.
  std::vector<double> scattered;
  // For each component, the fraction of the trials that it gets.
  std::vector<double> allocation;
};

// A failed frame that stands for a part of the error rate.
struct WeightedFailure {
  double weight = 0;
  // The density of the proposal at this frame, over that of the channel.
  double density = 0;
  // The same without the largest planted subgraphs and the largest listed words.
  double density_of_smaller = 0;
  double listed = 0;  // The part of the trial's density that comes from the list.
  int iterations = 0;
  int wrong_bits = 0;
  int wrong_blocks = 0;
  Trap trap;
  std::string input;  // For a few failures, the receiver's input, so that they can be replayed.
  std::vector<float> noise;  // If it was asked for: the normal values that give the frame.
};

// A set that heavy failures ended in, and the rate that they stand for.
struct Suspect {
  Trap trap;
  double weight = 0;
};

struct TrialsRequest {
  uint64_t first_trial = 0;
  uint64_t trials = 0;
  bool keep_inputs = false;
  // A trial that cannot weigh this much is decoded only by lot, and counts for more if it is.
  double light = 0;
  // No failure adds more than this to the weights of the components. 0 is no limit.
  double heavy = 0;
  int breadth = kUsualBreadth;
  bool keep_noise = false;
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
  double planting_seconds = 0;       // The part of that for the densities of planting.
  std::vector<double> union_bounds;  // Of each class of the list, and each fed-back size.
};

struct LadderRequest {
  uint64_t run = 0;  // Runs with different numbers are independent.
  int population = 0;
  double floor = 0;  // The run ends once it shows that the rate is below this.
  bool keep_inputs = false;
  double least_density = 0;  // Densities are exact only to a hundredth of this.
  bool keep_noise = false;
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
  double weighing_seconds = 0;
};

}  // namespace subfloor
