#pragma once

#include <map>
#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

#include "common/seeded_random.h"
#include "worker/estimate/subgraph_growth.h"

namespace subfloor {

// A weighted sample of the closed growths of a code, by class, so that none is ever listed. The
// weights of any kind of growth add up to an unbiased estimate of how many there are, each counted
// by the product of the weights of its nodes.
class SubgraphPool {
 public:
  // Grows all sizes in turn. It keeps about `breadth` growths for each size, b and length of open
  // path, so that the rare dense ones are not crowded out. It is incomplete if `stop` is requested.
  SubgraphPool(const Code& code, std::span<const double> value_weights, int breadth,
               SeededRandom& random, const std::stop_token& stop);

  // The estimate of the growths in a class, which may be 0.
  double Growths(int a, int b) const;

  // One in proportion to its weight, from a class that has any.
  const Growth& Draw(int a, int b, SeededRandom& random) const;

 private:
  struct Sample {
    std::vector<Growth> growths;
    std::vector<double> running;  // The sum of the weights so far.
  };

  std::map<std::pair<int, int>, Sample> classes_;
};

// The classes that pools of this code agree on. One that is too rare for that would be planted in
// few tasks and with great weights, and is left to the smaller subgraphs inside it. Returns nothing
// if `stop` cut the work short.
std::optional<Plantable> SurveySubgraphs(const Code& code, std::vector<double> value_weights,
                                         uint64_t seed, const std::stop_token& stop = {});

}  // namespace subfloor
