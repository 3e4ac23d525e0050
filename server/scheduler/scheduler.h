#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "server/scheduler/fair_share.h"
#include "server/scheduler/job_run.h"
#include "server/scheduler/leases.h"
#include "server/scheduler/metrics.h"
#include "subfloor/v1/dispatcher.pb.h"

namespace subfloor {

// Keeps the running jobs and leases their tasks. A job is named by its id
// or a unique beginning of it; other names throw NotFound. Thread-safe.
class Scheduler {
 public:
  static constexpr double kUsualLeaseSeconds = 10;
  static constexpr size_t kMaxRunningJobs = 1000;

  // A lease lapses after `lease_seconds` without a heartbeat.
  explicit Scheduler(Store& store, double lease_seconds = kUsualLeaseSeconds,
                     Clock clock = SteadySeconds);

  // Takes up the jobs that were running when the store was last closed. Without this call they
  // count as paused.
  void ResumeInterrupted();
  // Saves the running jobs as they are, and wakes every caller that waits.
  void Close();

  // `spec` is normalised, and its code is stored.
  v1::Job Submit(const v1::JobSpec& spec);
  // Waits up to `seconds` for the job to stop running.
  v1::Job Get(const std::string& id, double seconds = 0);
  v1::JobList List();
  // `state` is RUNNING, PAUSED or CANCELLED. A job that is done stays so.
  v1::Job SetState(const std::string& id, v1::Job::State state);
  v1::Job Delete(const std::string& id);
  v1::FailureList Failures(const std::string& id, uint32_t first, uint32_t count);
  v1::WorkerList Workers();

  // Waits up to `seconds` for a task, for as long as `connected` holds. Id 0 means none.
  v1::Lease Lease(const v1::WorkerInfo& worker, double seconds,
                  const std::function<bool()>& connected);
  // Returns the leases that are no longer wanted.
  v1::LeaseIds Heartbeat(const v1::LeaseIds& held);
  // An accepted result is on disk when this returns.
  void Report(const v1::TaskReport& report);

  // Lapses leases and applies time limits. Call it about ten times a second.
  void Tick();

  bool closed();
  Metrics& metrics() { return metrics_; }
  Load load();

 private:
  v1::JobRecord Find(const std::string& id);
  v1::Job Start(v1::JobRecord record);
  void Stop(const std::string& id, v1::Job::State state);
  // Runs `step` on a running job and drives the job if need be. An exception fails that job only.
  void Advance(const std::string& id, const std::function<void(JobRun&)>& step);
  v1::Lease TryLease(const v1::WorkerInfo& worker);
  void HandBack(const Leases::Held& held);
  void Recover(const Leases::Lost& lost);
  int threads() const { return static_cast<int>(leases_.size()) + waiting_; }

  Store& store_;
  Clock clock_;
  Metrics metrics_;
  std::mutex mutex_;
  std::condition_variable job_stopped_;
  // Wakes one waiting worker thread, which wakes the next if it got a task.
  std::condition_variable work_ready_;
  std::map<std::string, std::unique_ptr<JobRun>> running_;
  std::map<std::string, v1::JobRecord> unsaved_;  // Stopped jobs that the store would not take.
  FairShare shares_;
  Leases leases_;
  double ticked_at_;
  int waiting_ = 0;
  bool closed_ = false;
};

}  // namespace subfloor
