#pragma once

#include <algorithm>
#include <string>

#include "server/jobs/job_steps.h"

namespace subfloor {

// How much of its time or work an optimisation has used. Later steps get what earlier ones leave. A
// driver makes one each time it runs, and adds the steps that have ended.
class Spending {
 public:
  explicit Spending(JobSteps& steps) : steps_(steps) {}

  void Add(double seconds) { seconds_ += seconds; }

  // These are fractions of the job, and 0 without such a limit.
  double OfWork() const { return steps_.work() ? seconds_ / *steps_.work() : 0; }
  double AtStart(const std::string& key) { return std::max(OfWork(), steps_.FractionAtStart(key)); }

 private:
  JobSteps& steps_;
  double seconds_ = 0;
};

}  // namespace subfloor
