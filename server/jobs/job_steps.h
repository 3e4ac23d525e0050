#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/jobs/job_context.h"

namespace subfloor {

// What the steps of a job with several stages have in common: its progress, its time limit, and the
// amount of work that the limit allows. A deadline is the fraction of the limit by which a step
// ends. A driver makes one each time it runs.
//
// A step has a key, such as "point/3/round/0", under which its timer is stored. Keys are never
// shown, so the headings and stages that people see can change without upsetting a paused job.
class JobSteps {
 public:
  // `limit` is null for a job without one, and `work` likewise.
  JobSteps(JobContext& context, v1::Job& job, const google::protobuf::Duration* limit,
           const google::protobuf::Duration* work = nullptr);

  JobContext& context() const { return context_; }
  const v1::JobSpec& spec() const { return job_.spec(); }

  std::optional<double> limit() const { return limit_; }
  std::optional<double> work() const { return work_; }
  // Scales the steps that cannot be cut short. It is 1 for a limit of five minutes, or of the work
  // that two cores do in them. With neither it is the usual effort: 1 too, or less for a short
  // code.
  double effort() const;
  double usual_effort() const;
  // Replaces the effort of a job without a limit.
  void set_usual_effort(double effort) { usual_effort_ = effort; }
  // The limit, or the seconds that the effort is meant for.
  double planned_seconds() const;

  // Nothing until the deadline. From then on, the progress that the step
  // `key` had made at that moment. A step asks on every run until it is remembered as done, and
  // a step that finished in time says so with `finished`, which is then never cut.
  std::optional<uint64_t> Cutoff(const std::string& key, double deadline, uint64_t progress,
                                 bool finished);

  // Some steps give nothing until they end, and on a long code one of them can outlast a short
  // limit. This runs such a step, which returns whether it has something to show. Returns true if
  // the job is well past its limit instead: the step is then given up for good.
  bool GivesUp(const std::string& key, const std::function<bool()>& step);
  // The same at a deadline.
  bool GivesUp(const std::string& key, double deadline, const std::function<bool()>& step);

  // The fraction of the limit that had gone when the step `key` first asked. 0 without a limit.
  double FractionAtStart(const std::string& key);

  // What `value` was when the step `key` first asked. It is stored, so it may come from the clock
  // or the size of the cluster.
  double AtStart(const std::string& key, double value);

  // Infinite without a limit.
  double SecondsUntil(double deadline) const;

  // Asks for all the tasks, and returns the results that there are, up to the first that is not.
  std::vector<const v1::TaskResult*> RunAll(const std::vector<v1::TaskSpec>& tasks,
                                            const std::string& stage);

  struct Batch {
    std::vector<const v1::TaskResult*> results;  // Up to the first that is missing or too late.
    bool finished = false;                       // They are all that is needed.
    bool out_of_time = false;

    bool ended() const { return finished || out_of_time; }
  };

  // RunAll, until the deadline. The first `at_least` tasks run whatever the
  // time. A result that `settles` makes the later ones needless.
  Batch RunUntil(const std::string& key, double deadline, const std::vector<v1::TaskSpec>& tasks,
                 const std::string& stage, size_t at_least = 0,
                 const std::function<bool(const v1::TaskResult&)>& settles = {});

  // Put before the stage of the steps that follow.
  void set_heading(std::string heading) { heading_ = std::move(heading); }
  v1::Progress& Announce(const std::string& stage);

 private:
  JobContext& context_;
  v1::Job& job_;
  std::optional<double> limit_;
  std::optional<double> work_;
  std::optional<double> usual_effort_;
  std::string heading_;
};

}  // namespace subfloor
