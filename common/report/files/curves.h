#pragma once

#include <set>
#include <string>
#include <vector>

#include "common/report/drawing/plot.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

enum class Rate { kFer, kBer, kUber };

// The points of one code in one job. The plain simulation beside an estimate is a point too.
struct Curve {
  const v1::Job* job;
  std::string part;   // "before", "after" or a candidate's name. Empty for a sweep.
  std::string label;  // Its entry in a legend.
  std::vector<v1::Point> points;
  std::set<size_t> checks;  // The places of those simulations among them.
};

// They point into `jobs`. Any `labels` are one for each curve, or else one for each job. Throws
// InputError if they are neither.
std::vector<Curve> CurvesOf(const std::vector<v1::Job>& jobs,
                            const std::vector<std::string>& labels = {});

// Its `high` is 0 if the point has no such rate.
Plot::Mark MarkOf(const v1::Point& point, Rate rate, double x = 0);

// A plot for each axis that the curves with this rate lie on. A curve looks the same in all of
// them.
std::vector<Plot> PlotsOf(const std::vector<Curve>& curves, Rate rate);

}  // namespace subfloor
