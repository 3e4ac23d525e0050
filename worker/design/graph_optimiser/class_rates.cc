#include "worker/design/graph_optimiser/class_rates.h"

#include <algorithm>
#include <cmath>

#include <tuple>
#include "common/stats/weights.h"

namespace subfloor {
namespace {

// A profile ranks its classes about as well as this many plain failures would.
constexpr double kFailuresInProfile = 50;

// A set's rate is in proportion to e^(-per_variable a - per_check b).
struct Slopes {
  double per_variable = 0;
  double per_check = 0;

  double At(int a, int b) const { return std::exp(-per_variable * a - per_check * b); }
};

// The multinomial likelihood of the shares, with a weak prior for a code that has few classes.
Slopes FitSlopes(const std::map<ClassRates::Size, ClassRates::Observed>& observed) {
  constexpr Slopes kUsual = {1.5, 2};
  constexpr double kStep = 0.125;
  constexpr int kSteps = 56;
  Slopes best = kUsual;
  double most = -HUGE_VAL;
  for (int i = 2; i <= kSteps; ++i) {
    for (int j = 2; j <= kSteps; ++j) {
      const Slopes slopes = {i * kStep, j * kStep};
      double total = 0;
      for (const auto& [size, of] : observed) total += of.sets * slopes.At(size.first, size.second);
      double log = -(std::pow(slopes.per_variable - kUsual.per_variable, 2) +
                     std::pow(slopes.per_check - kUsual.per_check, 2)) /
                   2;
      for (const auto& [size, of] : observed) {
        if (of.sets > 0)
          log +=
              kFailuresInProfile * of.share * std::log(slopes.At(size.first, size.second) / total);
      }
      if (log > most) std::tie(most, best) = std::pair(log, slopes);
    }
  }
  return best;
}

}  // namespace

ClassRates::ClassRates(const std::map<Size, Observed>& observed,
                       const std::map<Size, double>& least) {
  const Slopes slopes = FitSlopes(observed);
  constexpr double kOneFailure = 1 / kFailuresInProfile;
  double share = kOneFailure;
  double fitted = 0;
  for (const auto& [size, of] : observed) {
    share += of.sets > 0 ? of.share : 0;
    fitted += of.sets * slopes.At(size.first, size.second);
  }
  for (int a = kLargest; a >= 0; --a) {
    for (int b = kMostUnsatisfied; b >= 0; --b) {
      // With no set in range, any that appeared would be denser than those that fail now.
      double rate = fitted > 0 ? share / fitted * slopes.At(a, b) : kOneFailure;
      const auto seen = observed.find({a, b});
      if (seen != observed.end() && seen->second.sets > 0)
        rate *= (seen->second.share + kOneFailure) / (rate * seen->second.sets + kOneFailure);
      if (least.contains({a, b})) rate = std::max(rate, least.at({a, b}));
      // A decoder that ends in a set often entered it by a smaller one, which then gets no credit.
      if (a < kLargest) rate = std::max(rate, rates_[a + 1][b]);
      if (b < kMostUnsatisfied) rate = std::max(rate, rates_[a][b + 1]);
      rates_[a][b] = RoundedToBits(rate, 16);
    }
  }
}

}  // namespace subfloor
