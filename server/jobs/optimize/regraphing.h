#pragma once

#include "server/jobs/optimize/changes.h"
#include "server/jobs/optimize/graph_change.h"

namespace subfloor {

// New shifts, edges or rows of circulants, as the job's spec allows.
class Regraphing final : public Changes {
 public:
  explicit Regraphing(JobSteps& steps);

  const GraphChange& change() const { return change_; }

  Traits traits() const override;
  HeldOut::Plan ListingFor(const std::string& key, double start, double span) const override;
  bool Learn(const Guide& /*guide*/) override { return true; }
  std::optional<double> SecondsToSearch(const Guide& guide) const override;
  std::vector<v1::TaskSpec> Tasks(const Guide& guide, const Searches& searches) const override;
  Found FoundBy(const v1::TaskResult& search) const override;
  void Keep(const Guide& guide, const v1::TaskResult& search, v1::Round& round,
            v1::OptimizeResult& result) override;
  v1::OptimizeResult::Unchanged WhyNothing(const v1::TaskResult& best) const override;

 private:
  JobSteps& steps_;
  const v1::OptimizeSpec& spec_;
  const GraphChange& change_;
  // The result of the round before, and the FER of the code that it began with.
  const v1::GraphResult* earlier_ = &v1::GraphResult::default_instance();
  double earlier_fer_ = 0;
};

}  // namespace subfloor
