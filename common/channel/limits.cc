#include "common/channel/limits.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/stats/normal.h"

namespace subfloor {
namespace {

// Of the bits that one output tells of its input.
struct InformationMoments {
  double mean = 0;
  double square = 0;

  void Add(double chance, double bits) {
    mean += chance * bits;
    square += chance * bits * bits;
  }
};

InformationMoments MomentsOf(const Channel& channel) {
  InformationMoments moments;
  if (const auto* cells = std::get_if<CellChannel>(&channel)) {
    for (const std::vector<double>& row : cells->transition) {
      for (int bin = 0; bin < cells->bins(); ++bin) {
        if (row[bin] > 0)
          moments.Add(
              row[bin] / 2,
              std::log2(2 * row[bin] / (cells->transition[0][bin] + cells->transition[1][bin])));
      }
    }
    return moments;
  }
  // The midpoint rule is exact to many digits for so smooth an integrand.
  constexpr int kSteps = 800;
  constexpr double kStep = 16.0 / kSteps;
  const double sigma = std::get<AwgnChannel>(channel).sigma;
  for (int i = 0; i < kSteps; ++i) {
    const double z = (i + 0.5 - kSteps / 2.0) * kStep;
    moments.Add(std::exp(-z * z / 2) * kStep / std::sqrt(2 * std::numbers::pi),
                1 - std::log2(1 + std::exp(-2 * (1 + sigma * z) / (sigma * sigma))));
  }
  return moments;
}

}  // namespace

double CapacityOf(const Channel& channel) { return MomentsOf(channel).mean; }

// On erasures the term in the logarithm of the length is absent.
double NormalApproximation(const Channel& channel, int n, int k) {
  const auto [mean, square] = MomentsOf(channel);
  const auto* cells = std::get_if<CellChannel>(&channel);
  const double third_term = cells != nullptr && cells->erases ? 0 : std::log2(n) / 2;
  return NormalTail((n * mean - k + third_term) /
                    std::sqrt(n * std::max(1e-300, square - mean * mean)));
}

}  // namespace subfloor
