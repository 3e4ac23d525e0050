#pragma once

#include <optional>
#include <vector>

#include "common/stats/intervals.h"
#include "server/jobs/job_steps.h"

namespace subfloor {

// Plain simulations of one code on the same noise.
struct PairedRun {
  std::vector<Tally> tallies;
  std::vector<uint64_t> failed_with_first;
  double seconds = 0;  // By the cost model.

  // One's FER over the first's, with its interval. Nothing unless both had failures.
  struct Ratio {
    double value;
    Interval interval;
  };
  std::optional<Ratio> RatioOf(size_t index) const;
};

// Decodes up to `frames` in each experiment, and fewer if the deadline comes first. Null while it
// waits.
const PairedRun* RunPaired(JobSteps& steps, const std::string& key,
                           const std::vector<v1::Experiment>& experiments, double frames,
                           double deadline);

// About how long a frame takes in all of them together, at this many iterations.
double SecondsInPairedFrame(const Code& code, const std::vector<v1::Experiment>& experiments,
                            double iterations);

}  // namespace subfloor
