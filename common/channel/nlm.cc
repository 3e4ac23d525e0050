#include "common/channel/nlm.h"

#include <array>
#include <cmath>

#include "common/stats/normal.h"

namespace subfloor {
namespace {

// The voltage mean + sigma W + upper Z1 - lower Z2, for a standard normal W and unit exponentials
// Z1 and Z2. With sigma = 0, one of the two tails is absent as well.
struct NormalLaplace {
  double mean;
  double sigma;
  double upper;
  double lower;

  double Below(double voltage) const {
    const double d = voltage - mean;
    if (sigma == 0) {
      if (lower == 0) return d <= 0 ? 0 : -std::expm1(-d / upper);
      return d >= 0 ? 1 : std::exp(d / lower);
    }
    return NormalTail(-d / sigma) - TailTerm(upper, d) + TailTerm(lower, -d);
  }

  double Above(double voltage) const {
    return NormalLaplace{-mean, sigma, lower, upper}.Below(-voltage);
  }

  double TailTerm(double tail, double d) const {
    const double normal = NormalTail(sigma / tail - d / sigma);
    if (normal == 0) return 0;
    return tail / (upper + lower) *
           std::exp(sigma * sigma / (2 * tail * tail) - d / tail + std::log(normal));
  }
};

}  // namespace

FlashCell NlmCell(double wear) {
  const double x = wear;
  const double lower = 0.37 * x + 5.13;
  const std::array<NormalLaplace, 4> voltages = {{
      {1.52 * x - 150.81, 0, 1.84 * x + 14.28, 0},
      {12.96 * std::pow(x, 0.17) + 61.12, 14.95, 0.65 * x + 6.36, lower},
      {11.69 * std::pow(x, 0.26) + 186.86, 11.62, 0.53 * x + 6.48, lower},
      {6.83 * std::pow(x, 0.39) + 319.38, 0, 0, lower},
  }};
  // slips[i][j]: a cell meant for level i is programmed to the higher level j.
  const std::array<std::array<double, 4>, 4> slips = {{
      {0, 0, std::exp(0.87 * x - 11.89), std::exp(1.41 * x - 19.82)},
      {0, 0, std::exp(1.63 * x - 19.22), std::exp(0.73 * x - 11.67)},
      {0, 0, 0, std::exp(1.50 * x - 17.69)},
      {0, 0, 0, 0},
  }};
  constexpr std::array<int, 4> kPatterns = {0b11, 0b01, 0b00, 0b10};

  FlashCell cell{.levels = {}, .low_voltage = -160, .high_voltage = 352};
  for (size_t level = 0; level < 4; ++level) {
    std::array<double, 4> fractions = slips[level];
    fractions[level] = 1 - fractions[2] - fractions[3];
    const auto mixture = [fractions, voltages](double (NormalLaplace::*tail)(double) const) {
      return [fractions, voltages, tail](double voltage) {
        double sum = 0;
        for (size_t j = 0; j < 4; ++j) {
          if (fractions[j] > 0) sum += fractions[j] * (voltages[j].*tail)(voltage);
        }
        return sum;
      };
    };
    cell.levels.push_back(
        {kPatterns[level], mixture(&NormalLaplace::Below), mixture(&NormalLaplace::Above)});
  }
  return cell;
}

}  // namespace subfloor
