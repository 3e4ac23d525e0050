#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "common/mutex.h"
#include "server/scheduler/fair_share.h"
#include "server/scheduler/incidents.h"
#include "server/scheduler/job_order.h"
#include "server/scheduler/job_run.h"
#include "server/scheduler/leases.h"
#include "server/scheduler/metrics.h"
#include "server/scheduler/uploads.h"
#include "subfloor/v1/dispatcher.pb.h"

namespace subfloor {

// Keeps the running jobs and leases their tasks. A job is named by its id
// or a unique beginning of it; other names throw NotFound. Thread-safe.
//
// scheduler.cc has what clients ask of it, and leasing.cc what workers do.
class Scheduler {
 public:
  // Outlasts a short break in the network, and leaves a dead worker's tasks waiting only briefly.
  static constexpr double kUsualLeaseSeconds = 10;
  // Every lease ranks the running jobs, and every tick visits them.
  static constexpr size_t kMaxRunningJobs = 1000;

  // Gets a lease, whose id is 0 if there was no task, or nothing if the scheduler has closed. It is
  // called under the scheduler's lock, so it must neither block nor call the scheduler.
  using Answer = std::function<void(std::optional<v1::Lease>)>;

  // A lease lapses after `lease_seconds` without a heartbeat.
  explicit Scheduler(Store& store, double lease_seconds = kUsualLeaseSeconds,
                     Clock clock = SteadySeconds, Driver driver = DriveJob);

  // Takes up the jobs that were running when the store was last closed. Without this call they
  // count as paused.
  void ResumeInterrupted();
  // Saves the running jobs as they are, and wakes every caller that waits.
  void Close();

  // Each stores a blob, keeps it from Delete until its job can use it, and returns its hash.
  std::string PutCode(const std::string& blob);
  std::string PutTaskBlob(const std::string& blob);

  // `spec` is normalised, and its codes are stored.
  v1::Job Submit(const v1::JobSpec& spec);
  // Waits up to `seconds` for the job to stop running.
  v1::Job Get(const std::string& id, double seconds = 0);
  v1::JobList List(const v1::ListJobsRequest& request = {});
  // `state` is RUNNING, PAUSED or CANCELLED. A job that is done stays so.
  v1::Job SetState(const std::string& id, v1::Job::State state);
  // Also deletes the blobs that no job uses or is about to use, and gives the space back.
  v1::Job Delete(const std::string& id);
  v1::FailureList Failures(const std::string& id, uint32_t first, uint32_t count);
  v1::WorkerList Workers();
  std::vector<Incident> LatestIncidents();

  // Asks for a task without waiting for it. Unless this throws, `answer` is called exactly once: as
  // soon as there is a task, after `seconds`, or when the returned ticket is withdrawn.
  uint64_t Ask(const v1::LeaseRequest& request, double seconds, Answer answer);
  void Withdraw(uint64_t ticket);
  // Returns the leases that are no longer wanted.
  v1::LeaseIds Heartbeat(const v1::LeaseIds& held);
  // An accepted result is on disk when this returns.
  void Report(const v1::TaskReport& report);

  // Lapses leases and applies time limits. Call it about ten times a second.
  void Tick();

  // Neither takes the lock, so they answer even if the scheduler is stuck.
  bool closed() const { return closed_; }
  double SecondsSinceTick() const { return clock_() - ticked_at_; }

  Metrics& metrics() { return metrics_; }
  Load load();

 private:
  // A worker thread that has asked for a task.
  struct Waiter {
    v1::WorkerInfo worker;
    std::shared_ptr<const Schema> schema;
    double deadline;
    Answer answer;
  };

  v1::JobRecord Find(const std::string& id) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  v1::Job Start(v1::JobRecord record) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Stop(const std::string& id, v1::Job::State state) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Runs `step` on a running job and drives the job if need be. An exception fails that job only.
  void Advance(const std::string& id, const std::function<void(JobRun&)>& step)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  std::shared_ptr<const Schema> SchemaOf(const std::string& text)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  v1::Lease TryLease(const Waiter& waiter) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  v1::Lease TryOverdue(const Waiter& waiter, bool only_holding_up)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void ServeWaiters() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void HandBack(const Leases::Held& held) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Recover(const Leases::Lost& lost) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  int threads() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return static_cast<int>(leases_.size() + waiters_.size());
  }

  Store& store_;
  Clock clock_;
  Driver driver_;
  Metrics metrics_;
  Mutex mutex_;
  std::condition_variable_any job_stopped_;
  std::map<std::string, std::unique_ptr<JobRun>> running_ ABSL_GUARDED_BY(mutex_);
  // Stopped jobs that the store would not take.
  std::map<std::string, std::unique_ptr<JobRun>> unsaved_ ABSL_GUARDED_BY(mutex_);
  FairShare shares_ ABSL_GUARDED_BY(mutex_);
  Leases leases_ ABSL_GUARDED_BY(mutex_);
  Incidents incidents_ ABSL_GUARDED_BY(mutex_);
  Uploads uploads_ ABSL_GUARDED_BY(mutex_);
  // Read from the store for the first listing.
  std::optional<JobOrder> order_ ABSL_GUARDED_BY(mutex_);
  // By ticket, so the one that has waited longest is first.
  std::map<uint64_t, Waiter> waiters_ ABSL_GUARDED_BY(mutex_);
  uint64_t last_ticket_ ABSL_GUARDED_BY(mutex_) = 0;
  // By their texts.
  std::map<std::string, std::shared_ptr<const Schema>> schemas_ ABSL_GUARDED_BY(mutex_);
  std::atomic<double> ticked_at_;
  std::atomic<bool> closed_ = false;
};

}  // namespace subfloor
