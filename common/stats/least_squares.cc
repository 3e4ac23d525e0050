#include "common/stats/least_squares.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace subfloor {

void LeastSquares::Add(std::span<const double> terms, double value) {
  ++observations_;
  for (int i = 0; i <= terms_; ++i) {
    const double factor = i < terms_ ? terms[i] : value;
    double* row = &products_[i * (terms_ + 1)];
    for (int k = 0; k < terms_; ++k) row[k] += factor * terms[k];
    row[terms_] += factor * value;
  }
}

LeastSquares::Fit LeastSquares::Solve() const {
  const Eigen::Map<const Eigen::MatrixXd> sums(products_.data(), terms_ + 1, terms_ + 1);
  const Eigen::VectorXd with_value = sums.col(terms_).head(terms_);
  const Eigen::VectorXd weights = sums.topLeftCorner(terms_, terms_).ldlt().solve(with_value);
  const double left = sums(terms_, terms_) - weights.dot(with_value);
  return {{weights.begin(), weights.end()}, std::max(left, 0.0) / observations_};
}

}  // namespace subfloor
