#pragma once

#include <vector>

namespace subfloor {

// The rows of each column's blocks, in a base matrix without parallel edges.
using BaseColumns = std::vector<std::vector<int>>;

// Protograph EXIT in the reciprocal channel approximation, for searches that try many bases. A
// channel is the variance of its LLRs.
class QuickExit {
 public:
  // Any base decodes on this channel.
  static constexpr float kCleanest = 100;

  QuickExit(int rows, int most_edges, int iterations);

  // Whether every column's total gets to an error rate of about 1e-4.
  bool Decodes(const BaseColumns& columns, float channel);
  // It decodes at `above`, and probably not `step` below that.
  float Threshold(const BaseColumns& columns, float above, float step);

  // What all calls have taken, by the cost model.
  double seconds() const { return seconds_; }

 private:
  // The variance of the LLR that tells what one of this variance does not.
  float Reciprocal(float variance) const;

  int rows_;
  int edges_;
  int iterations_;
  std::vector<float> reciprocals_;
  double seconds_ = 0;
};

}  // namespace subfloor
