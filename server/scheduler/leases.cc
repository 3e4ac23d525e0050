#include "server/scheduler/leases.h"

#include <algorithm>
#include <climits>
#include <random>
#include <utility>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Bounds the memory for workers at some tens of megabytes, far above what a coordinator can serve.
constexpr size_t kMaxWorkers = 100'000;
// Linux allows 64 bytes for the name of a host.
constexpr size_t kMaxTextBytes = 100;
// From all workers together. At this rate they cost the coordinator less than the results do.
constexpr double kHeartbeatsInSecond = 400;
// Also how soon a task that is no longer wanted is dropped.
constexpr double kShortestHeartbeat = 0.25;
// Longer than an idle worker waits between two requests.
constexpr double kPresentSeconds = 5;
// A worker that is back within this time was only cut off, and its losses are forgiven.
constexpr double kRememberedSeconds = 120;
// So many heartbeats fit in a lease that a few can be lost.
constexpr double kHeartbeatsInLease = 4;
// A task is overdue when it has taken three times as long as usual, since tasks of one kind differ
// by less. The least time allows for fetching a code, and the first of its kind gets half a minute.
constexpr double kOverdueFactor = 3;
constexpr double kLeastOverdueSeconds = 2;
constexpr double kUnknownTaskSeconds = 10;

// A random start keeps a lease from before a restart from being taken for a new one.
uint64_t FirstLeaseId() {
  std::random_device device;
  return uint64_t{device() >> 1} << 32;
}

}  // namespace

Leases::Leases(double seconds) : seconds_(seconds), last_id_(FirstLeaseId()) {}

bool Leases::Admit(const v1::WorkerInfo& worker, double now) {
  if (worker.id().size() > kMaxTextBytes)
    Refuse("worker.id: is longer than %d bytes", kMaxTextBytes);
  if (!members_.contains(worker.id())) {
    if (members_.size() >= kMaxWorkers) return false;
    v1::WorkerInfo& info = *members_[worker.id()].shown.mutable_info();
    info.set_id(Printable(worker.id()));
    info.set_host(Printable(worker.host().substr(0, kMaxTextBytes)));
    info.set_simd(Printable(worker.simd().substr(0, kMaxTextBytes)));
    info.set_threads(worker.threads());
  }
  Member& member = members_.at(worker.id());
  Hear(member, now);
  return member.alone == 0;
}

v1::Lease Leases::Grant(Held held, double now) {
  const auto losses = losses_.find(KeyOf(held));
  v1::Lease lease;
  lease.set_id(++last_id_);
  *lease.mutable_task() = held.assignment.task;
  lease.set_alone(losses != losses_.end() && losses->second >= kLossesBeforeAlone);
  lease.set_heartbeat_seconds(std::min(
      seconds_ / kHeartbeatsInLease,
      std::max(kShortestHeartbeat, static_cast<double>(members_.size()) / kHeartbeatsInSecond)));

  Member& member = members_.at(held.worker);
  member.shown.set_leases(member.shown.leases() + 1);
  member.last_job = held.job_id;
  if (lease.alone()) member.alone = lease.id();
  held.started = now;
  held.deadline = now + seconds_;
  held_.emplace(lease.id(), std::move(held));
  return lease;
}

bool Leases::IsOverdue(const Held& held, double now) {
  return now - held.started >
         std::max(kLeastOverdueSeconds,
                  kOverdueFactor * held.usual_seconds.value_or(kUnknownTaskSeconds));
}

v1::Lease Leases::GrantAgain(const std::string& worker, double now,
                             const std::function<bool(const Held&)>& wanted) {
  for (auto& [id, held] : held_) {
    if (held.twin != 0 || held.worker == worker || !wanted(held)) continue;
    Held copy = held;
    copy.worker = worker;
    copy.twin = id;
    v1::Lease lease = Grant(std::move(copy), now);
    held.twin = lease.id();
    return lease;
  }
  return {};
}

const Leases::Held* Leases::Renew(uint64_t id, double now) {
  const auto lease = held_.find(id);
  if (lease == held_.end()) return nullptr;
  lease->second.deadline = now + seconds_;
  Hear(members_.at(lease->second.worker), now);
  return &lease->second;
}

std::optional<Leases::Held> Leases::Finish(uint64_t id, double now) {
  if (!held_.contains(id)) return std::nullopt;
  Held held = Remove(id);
  if (held.twin != 0) Remove(held.twin);
  losses_.erase(KeyOf(held));
  Member& member = members_.at(held.worker);
  member.seen = now;
  member.shown.set_tasks(member.shown.tasks() + 1);
  return held;
}

std::optional<Leases::Held> Leases::GiveUp(uint64_t id) {
  if (!held_.contains(id)) return std::nullopt;
  Held held = Remove(id);
  return held.twin == 0 ? std::optional(std::move(held)) : std::nullopt;
}

std::vector<Leases::Lost> Leases::Lapse(double now) {
  std::vector<Lost> lost;
  for (auto next = held_.begin(); next != held_.end();) {
    const auto lease = next++;
    if (lease->second.deadline >= now) continue;
    Held held = Remove(lease->first);
    Member& member = members_.at(held.worker);
    const int losses = ++losses_[member.lost.emplace_back(KeyOf(held))];
    member.last_job.clear();
    const bool covered = held.twin != 0;
    lost.push_back({std::move(held), losses, member.shown.info().host(), covered});
  }
  std::erase_if(members_, [&](const auto& entry) {
    return entry.second.shown.leases() == 0 &&
           now - entry.second.seen > seconds_ + kRememberedSeconds;
  });
  return lost;
}

std::vector<Leases::Gone> Leases::Departures(double now) {
  std::vector<Gone> gone;
  for (auto& [id, member] : members_) {
    if (!member.last_job.empty() && !IsPresent(member, now))
      gone.push_back({member.shown.info(), std::exchange(member.last_job, "")});
  }
  return gone;
}

void Leases::DropJob(const std::string& job_id) {
  for (auto next = held_.begin(); next != held_.end();) {
    const auto lease = next++;
    if (lease->second.job_id == job_id) Remove(lease->first);
  }
  std::erase_if(losses_, [&](const auto& entry) { return entry.first.first == job_id; });
}

void Leases::Postpone(double seconds, double now) {
  for (auto& [id, held] : held_) {
    held.started += seconds;
    held.deadline += seconds;
  }
  for (auto& [id, member] : members_) member.seen = std::min(member.seen + seconds, now);
}

v1::WorkerList Leases::Workers(double now) const {
  v1::WorkerList list;
  for (const auto& [id, member] : members_) {
    if (!IsPresent(member, now)) continue;
    (*list.add_workers() = member.shown).set_silent_seconds(std::max(0.0, now - member.seen));
  }
  return list;
}

int Leases::WorkerThreads(double now) const {
  int64_t threads = 0;
  for (const auto& [id, member] : members_) {
    if (IsPresent(member, now)) threads += std::max(member.shown.info().threads(), 1);
  }
  return static_cast<int>(std::min<int64_t>(threads, INT_MAX));
}

bool Leases::IsPresent(const Member& member, double now) {
  return member.shown.leases() > 0 || now - member.seen <= kPresentSeconds;
}

// Blocks that are handed back may be grouped anew, so their first frame names them.
Leases::TaskKey Leases::KeyOf(const Held& held) {
  const v1::TaskSpec& task = held.assignment.task;
  return {held.job_id, held.assignment.source +
                           (task.has_simulate() ? std::to_string(task.simulate().bounds(0)) : "")};
}

void Leases::Hear(Member& member, double now) {
  member.seen = now;
  for (const TaskKey& key : std::exchange(member.lost, {})) {
    const auto losses = losses_.find(key);
    if (losses != losses_.end() && --losses->second == 0) losses_.erase(losses);
  }
}

Leases::Held Leases::Remove(uint64_t id) {
  Held held = std::move(held_.extract(id).mapped());
  if (const auto twin = held_.find(held.twin); twin != held_.end()) twin->second.twin = 0;
  Member& member = members_.at(held.worker);
  member.shown.set_leases(member.shown.leases() - 1);
  if (member.alone == id) member.alone = 0;
  return held;
}

}  // namespace subfloor
