#include "common/code/degrees.h"

#include <map>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {

std::vector<int> DegreesOf(std::string_view fractions, int n) {
  constexpr int kLargestDegree = 100;
  // Published distributions are rounded.
  constexpr double kSlack = 0.011;
  std::map<int, double, std::greater<>> parts;
  double total = 0;
  for (const std::string_view pair : Split(fractions, ",")) {
    const size_t colon = pair.find(':');
    const auto degree =
        static_cast<int>(ParseInteger(Trim(pair.substr(0, colon)), "degrees", 1, kLargestDegree));
    const double part =
        colon == std::string_view::npos ? 1 : ParseReal(Trim(pair.substr(colon + 1)), "degrees");
    if (part < 0) Refuse("degrees: the fraction of degree %d is below 0", degree);
    if (!parts.emplace(degree, part).second) Refuse("degrees: %d is given twice", degree);
    total += part;
  }
  if (std::abs(total - 1) > kSlack) {
    Refuse("degrees: the fractions add up to %g, and not to 1; write them as in 2:0.3,3:0.5,8:0.2",
           total);
  }
  std::vector<int> degrees;
  double so_far = 0;
  for (const auto& [degree, part] : parts)
    degrees.resize(std::lround((so_far += part) / total * n), degree);
  return degrees;
}

}  // namespace subfloor
