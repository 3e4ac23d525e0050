#pragma once

#include <span>
#include <vector>

namespace subfloor {

// Fits value = weights . terms to the observations that are added.
class LeastSquares {
 public:
  explicit LeastSquares(int terms) : terms_(terms), products_((terms + 1) * (terms + 1)) {}

  void Add(std::span<const double> terms, double value);

  struct Fit {
    std::vector<double> weights;
    double variance = 0;  // The mean square of what is left.
  };
  Fit Solve() const;

 private:
  int terms_;
  double observations_ = 0;
  std::vector<double> products_;  // The sums of all products of terms, with the value as the last.
};

}  // namespace subfloor
