#pragma once

#include <string>

#include "server/jobs/job_context.h"

namespace subfloor {

// Lets a driver run another as one of its steps. The inner one's names and timers stay its own.
class InnerContext : public JobContext {
 public:
  InnerContext(JobContext& outer, const std::string& name) : outer_(outer), prefix_(name + "/") {}

  const v1::TaskResult* Run(const v1::TaskSpec& task) override { return outer_.Run(task); }
  void Withdraw() override { outer_.Withdraw(); }
  int threads() const override { return outer_.threads(); }
  const PointState& Simulate(const v1::Experiment& experiment, const v1::StopRule& stop) override {
    return outer_.Simulate(experiment, stop);
  }
  const PointState& Probe(const v1::Experiment& experiment, const v1::StopRule& stop) override {
    return outer_.Probe(experiment, stop);
  }
  uint32_t ListFailures(const v1::Experiment& experiment,
                        std::span<const v1::FailedFrame> failures) override {
    return outer_.ListFailures(experiment, failures);
  }
  std::optional<uint64_t> Cutoff(const std::string& key, double seconds,
                                 uint64_t progress) override {
    return outer_.Cutoff(prefix_ + key, seconds, progress);
  }
  double Elapsed(const std::string& key) const override { return outer_.Elapsed(prefix_ + key); }
  std::shared_ptr<const Code> GetCode(const std::string& hash) override {
    return outer_.GetCode(hash);
  }
  std::any& Memory(const std::string& name) override { return outer_.Memory(prefix_ + name); }

 private:
  JobContext& outer_;
  std::string prefix_;
};

}  // namespace subfloor
