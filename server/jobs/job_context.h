#pragma once

#include <any>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "common/stats/tally.h"
#include "subfloor/v1/task.pb.h"

namespace subfloor {

// A simulation's result so far: the counts of an unbroken run of blocks from frame 0.
struct PointState {
  Tally tally;
  double seconds = 0;  // The wall-clock time that those blocks took.
  v1::Point::Ending ending = v1::Point::ENDING_UNSPECIFIED;
  std::optional<double> seconds_left;
  uint32_t first_failure = 0;  // The job's number for tally.examples[0].

  bool done() const { return ending != v1::Point::ENDING_UNSPECIFIED; }
};

// How a job driver sees the world. A driver is run again and again from the top. It asks for the
// results it needs; what is not stored yet becomes the job's tasks, and the driver returns. So it
// keeps no state, and a restart needs no recovery code.
class JobContext {
 public:
  virtual ~JobContext() = default;

  // The result of a task, or null until it is there. It lives as long as the context.
  virtual const v1::TaskResult* Run(const v1::TaskSpec& task) = 0;

  // Drops the tasks and simulations that this run of the driver has asked for so far and not got.
  virtual void Withdraw() = 0;

  // The worker threads that do the work, at least 1. Only forecasts may depend on it.
  virtual int threads() const = 0;

  virtual const PointState& Simulate(const v1::Experiment& experiment,
                                     const v1::StopRule& stop) = 0;

  // The same for a simulation that only guides the job, whose failures are not listed.
  virtual const PointState& Probe(const v1::Experiment& experiment, const v1::StopRule& stop) = 0;

  // Lists these among the job's failures, and returns the number of the first. They must live as
  // long as the context.
  virtual uint32_t ListFailures(const v1::Experiment& experiment,
                                std::span<const v1::FailedFrame> failures) = 0;

  // Times the step `key`, which has got as far as `progress`. Returns nothing until the step has
  // run for `seconds`, and from then on the progress it had at that moment.
  virtual std::optional<uint64_t> Cutoff(const std::string& key, double seconds,
                                         uint64_t progress) = 0;
  // The time that Cutoff has counted for a step.
  virtual double Elapsed(const std::string& key) const = 0;

  virtual std::shared_ptr<const Code> GetCode(const std::string& hash) = 0;

  // Saves working out again a value that `name` alone decides within this job. It may be a
  // controller, which the driver feeds stored results, and feeds them all again after a restart.
  template <typename Compute>
  auto& Remember(const std::string& name, const Compute& compute) {
    std::any& slot = Memory(name);
    if (!slot.has_value()) slot = compute();
    return std::any_cast<decltype(compute())&>(slot);
  }

  // The same for a step that returns an empty std::optional until its tasks are done. Once it has a
  // value, the step is not run again. It must not number failures, as Simulate and ListFailures do.
  template <typename Step>
  const auto* RememberWhenDone(const std::string& name, const Step& step) {
    std::any& slot = Memory(name);
    if (!slot.has_value()) {
      if (auto value = step()) slot = std::move(*value);
    }
    return std::any_cast<typename decltype(step())::value_type>(&slot);
  }

  // Where those two keep their values.
  virtual std::any& Memory(const std::string& name) = 0;
};

}  // namespace subfloor
