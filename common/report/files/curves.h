#pragma once

#include <string>
#include <vector>

#include <set>
#include "common/report/drawing/plot.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

enum class Rate { kFer, kBer, kUber };

// The points of one code in one job. The plain simulation beside an estimate is a point too.
struct Curve {
  const v1::Job* job;
  std::string part;  // "before", "after" or a candidate's name. Empty for a sweep.
  std::vector<v1::Point> points;
  std::set<size_t> checks;  // The places of those simulations among them.
};

// They point into `jobs`.
std::vector<Curve> CurvesOf(const std::vector<v1::Job>& jobs);

// A plot for each axis that the curves with this rate lie on.
std::vector<Plot> PlotsOf(const std::vector<Curve>& curves, Rate rate);

}  // namespace subfloor
