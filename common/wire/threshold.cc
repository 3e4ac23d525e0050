#include "common/wire/threshold.h"

#include <cmath>
#include <numeric>

#include "common/code/degrees.h"
#include "common/input_error.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

// The nodes that stand for a distribution.
constexpr int kSample = 100'000;

std::vector<int> EvenChecks(std::span<const int> variables, double rate) {
  if (!(rate > 0 && rate < 1)) Refuse("rate: %g must lie between 0 and 1", rate);
  const int edges = std::accumulate(variables.begin(), variables.end(), 0);
  const int count = std::max(1, static_cast<int>(std::lround(kSample * (1 - rate))));
  std::vector<int> checks(count, edges / count);
  for (int i = 0; i < edges % count; ++i) ++checks[i];
  return checks;
}

}  // namespace

Ensemble EnsembleOf(const v1::ThresholdSpec& spec) {
  if (!spec.base().empty()) {
    const BaseMatrix base = BaseMatrixOf({spec.base().begin(), spec.base().end()});
    const auto last = static_cast<int>(base[0].size()) - 1;
    return EnsembleOf(base, spec.puncture().empty()
                                ? std::vector<int>()
                                : ParseIntegerList(spec.puncture(), "puncture", 0, last));
  }
  if (spec.has_rate() == !spec.check_degrees().empty())
    Refuse("degrees: give rate or check_degrees with them, and not both");
  const std::vector<int> variables = DegreesOf(spec.degrees(), kSample);
  return EnsembleOfDegrees(variables, spec.has_rate() ? EvenChecks(variables, spec.rate())
                                                      : DegreesOf(spec.check_degrees(), kSample));
}

}  // namespace subfloor
