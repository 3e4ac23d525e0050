#pragma once

#include <cmath>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "common/wire/messages/schema.h"
#include "server/jobs/kinds.h"
#include "server/scheduler/clock.h"
#include "server/scheduler/failure_index.h"
#include "server/scheduler/point_run.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// A task that is out with a worker.
struct Assignment {
  v1::TaskSpec task;
  std::string source;          // The point or the single task that it came from.
  double patience = HUGE_VAL;  // After these seconds, ShouldTakeOver may hold.
};

// A job in memory: runs its driver, and turns what the driver asks for into tasks.
// Not thread-safe.
class JobRun final : public JobContext {
 public:
  JobRun(Store& store, v1::JobRecord record, Clock clock, Driver driver);

  v1::JobRecord& record() { return record_; }

  // Runs the driver on what is stored. Returns whether the job is finished.
  bool Drive();
  // Whether a step has ended since the last Drive, or the figures on show have grown old.
  bool NeedsDriving() const;

  // A task for `worker`, which knows `schema`. `threads` is the number of threads of all workers.
  std::optional<Assignment> NextTask(const std::string& worker, const Schema& schema, int threads);
  bool StillWants(const Assignment& assignment) const;
  // As in PointRun.
  bool ShouldTakeOver(const Assignment& assignment, const std::string& worker, double age) const;
  // The fraction that is done of a task that is out, and the largest such fraction.
  void NoteProgress(const Assignment& assignment, float done);
  std::optional<float> FurthestTask() const;
  // Whether a worker with that schema has the job's plug-ins, and sees all of the task and of the
  // blobs that it names.
  bool IsReadable(const v1::TaskSpec& task, const Schema& schema);
  // What to do if workers get no task since they lack something. Otherwise it is empty.
  std::string LatelyMissing() const;
  // For a worker that says that it still has one of the job's tasks.
  void NoteWorker() { worked_at_ = clock_(); }
  // As Progress.waits_for, at a time `now` with this many threads connected.
  std::string WaitsFor(double now, int threads) const;
  size_t TasksWaiting() const;
  // How long tasks of the same kind have lately taken, if any has ended.
  std::optional<double> UsualSeconds(const v1::TaskSpec& task) const;
  // Each assignment ends in one of these. Accept throws if the result does not fit the task.
  void Accept(const Assignment& assignment, const v1::TaskResult& result, const std::string& worker,
              double seconds);
  void HandBack(const Assignment& assignment);

  // Both are as of the last Drive.
  v1::FailureList Failures(uint32_t first, uint32_t count) const {
    return failures_.Page(first, count);
  }
  void Save();

  const v1::TaskResult* Run(const v1::TaskSpec& task) override;
  void Withdraw() override;
  int threads() const override { return threads_; }
  const PointState& Simulate(const v1::Experiment& experiment, const v1::StopRule& stop) override;
  const PointState& Probe(const v1::Experiment& experiment, const v1::StopRule& stop) override;
  uint32_t ListFailures(const v1::Experiment& experiment,
                        std::span<const v1::FailedFrame> failures) override;
  std::optional<uint64_t> Cutoff(const std::string& key, double seconds,
                                 uint64_t progress) override;
  double Elapsed(const std::string& key) const override;
  std::shared_ptr<const Code> GetCode(const std::string& hash) override;

  std::any& Memory(const std::string& name) override { return memory_[name]; }

 private:
  PointRun& AskForPoint(const v1::Experiment& experiment, const v1::StopRule& stop);
  std::string FindMissingInBlobs(v1::TaskSpec task, const Schema& schema);
  void Use(Store::Item item, const std::string& hash);
  const v1::TaskResult* Keep(const std::string& hash, v1::TaskResult result);

  Store& store_;
  v1::JobRecord record_;
  Clock clock_;
  Driver driver_;
  double driven_at_;
  double worked_at_ = clock_();  // When a worker last took, renewed or ended a task.
  double drive_seconds_ = 0;
  double saved_at_;
  bool cutoff_unsaved_ = false;
  bool step_ended_ = true;
  int threads_ = 1;
  int assignments_out_ = 0;
  bool staffed_ = false;  // Whether any task has been out since the last Drive.
  std::string missing_;
  double missed_at_ = 0;
  std::set<std::string> plugins_;
  double plugins_seen_at_ = -HUGE_VAL;  // When a worker that has them last asked for a task.

  // What the last Drive asked for, in order.
  std::vector<std::string> asked_points_;
  std::deque<Assignment> waiting_tasks_;
  std::set<std::string> wanted_tasks_;
  std::set<std::string> running_timers_;
  FailureNumbering failures_;

  std::map<std::string, float> tasks_out_;  // With the fraction done.
  std::map<v1::TaskSpec::KindCase, double> usual_seconds_;
  std::map<std::string, PointRun> points_;
  std::map<std::string, v1::TaskResult> results_;
  std::map<std::string, std::shared_ptr<const Code>> codes_;
  std::map<std::string, std::any> memory_;
  std::map<std::string, std::string> missing_in_blob_;  // By the hashes of a schema and a blob.
};

}  // namespace subfloor
