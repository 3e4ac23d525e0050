#pragma once

#include <array>
#include <map>
#include <utility>

namespace subfloor {

// The part of a code's failures that one set causes, by its variables that are sent and its
// unsatisfied checks. It is measured where a class has failures enough, and otherwise follows a
// log-linear fit to all classes, so it also covers those that the code lacks.
class ClassRates {
 public:
  using Size = std::pair<int, int>;  // a and b.
  struct Observed {
    double sets = 0;
    double share = 0;  // Of the FER.
  };

  static constexpr int kLargest = 14;
  static constexpr int kMostUnsatisfied = 24;

  ClassRates() = default;
  // No class gets a lower rate than it has in `least`.
  explicit ClassRates(const std::map<Size, Observed>& observed,
                      const std::map<Size, double>& least = {});

  double Of(int a, int b) const { return rates_[a][b]; }

 private:
  std::array<std::array<double, kMostUnsatisfied + 1>, kLargest + 1> rates_{};
};

}  // namespace subfloor
