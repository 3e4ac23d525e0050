#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/scheduler/job_run.h"
#include "subfloor/v1/dispatcher.pb.h"

namespace subfloor {

// Which worker holds which task, and until when. Times are those of the scheduler's clock. Not
// thread-safe.
//
// A task that kills its worker takes that worker's other tasks with it. So a task that has been
// lost twice runs alone, and only the guilty one goes on being lost. A loss is forgiven if its
// worker is heard from again.
class Leases {
 public:
  // One loss is usually a machine that was preempted.
  static constexpr int kLossesBeforeAlone = 2;
  // Even if a tenth of all leases are lost by chance, one task in 1e8 is lost this often.
  static constexpr int kMaxLosses = 8;

  struct Held {
    std::string job_id;
    Assignment assignment;
    std::optional<double> usual_seconds;
    std::string worker;
    double started = 0;
    double deadline = 0;
    uint64_t twin = 0;  // Another lease on the same task.
  };

  struct Lost {
    Held held;
    int losses;
    std::string host;
    bool covered;  // A twin still has the task.
  };

  // A worker that is not heard from any more, and had no task in hand.
  struct Gone {
    v1::WorkerInfo worker;
    std::string job_id;  // Of its last task.
  };

  // A lease lapses after `seconds` without being renewed.
  explicit Leases(double seconds);

  // Notes that a worker asks for a task. Returns whether it may have one.
  bool Admit(const v1::WorkerInfo& worker, double now);
  bool Knows(const std::string& worker) const { return members_.contains(worker); }
  // `held` has its first four members set, and its worker has been admitted.
  v1::Lease Grant(Held held, double now);
  // Whether the task has been out for far longer than is usual.
  static bool IsOverdue(const Held& held, double now);
  // A second lease on the oldest wanted task that one other worker has, or id 0.
  v1::Lease GrantAgain(const std::string& worker, double now,
                       const std::function<bool(const Held&)>& wanted);
  // Null if the lease has ended.
  const Held* Renew(uint64_t id, double now);

  // Ends a lease that has an outcome, and its twin. Nothing if it had ended before.
  std::optional<Held> Finish(uint64_t id, double now);
  // Ends a lease that has none. Returns its task, unless a twin still has it.
  std::optional<Held> GiveUp(uint64_t id);
  // Ends the leases that were not renewed, and returns them.
  std::vector<Lost> Lapse(double now);
  // Those that have gone since the last call.
  std::vector<Gone> Departures(double now);
  void DropJob(const std::string& job_id);
  // For a time in which the coordinator itself stood still.
  void Postpone(double seconds, double now);

  size_t size() const { return held_.size(); }
  // Ids rise. Every lease granted so far has one up to the first, and none that is still held has
  // one below the second.
  uint64_t last_id() const { return last_id_; }
  uint64_t lowest_id() const { return held_.empty() ? last_id_ + 1 : held_.begin()->first; }
  // Those that have been heard from lately, and the number of threads that they say they have.
  v1::WorkerList Workers(double now) const;
  int WorkerThreads(double now) const;

 private:
  // The job, and the task within it.
  using TaskKey = std::pair<std::string, std::string>;

  struct Member {
    v1::WorkerList::Worker shown;
    double seen = 0;
    uint64_t alone = 0;  // The lease that has the worker to itself.
    std::vector<TaskKey> lost;
    std::string last_job;  // Empty once it has been given as lost or gone.
  };

  static TaskKey KeyOf(const Held& held);
  static bool IsPresent(const Member& member, double now);
  void Hear(Member& member, double now);
  Held Remove(uint64_t id);

  double seconds_;
  uint64_t last_id_;
  std::map<uint64_t, Held> held_;
  std::map<std::string, Member> members_;
  std::map<TaskKey, int> losses_;
};

}  // namespace subfloor
