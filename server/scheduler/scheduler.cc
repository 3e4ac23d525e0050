#include "server/scheduler/scheduler.h"

#include <algorithm>
#include <cmath>
#include <ctime>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/nested.h"
#include "server/jobs/normalise.h"
#include "server/upgrade/upgrade.h"

namespace subfloor {
namespace {

std::chrono::steady_clock::time_point After(double seconds) {
  return std::chrono::steady_clock::now() +
         std::chrono::microseconds(static_cast<int64_t>(seconds * 1e6));
}

int PriorityOf(const v1::JobSpec& spec) {
  return spec.has_priority() ? spec.priority() : kUsualPriority;
}

}  // namespace

Scheduler::Scheduler(Store& store, double lease_seconds, Clock clock, Driver driver)
    : store_(store),
      clock_(std::move(clock)),
      driver_(std::move(driver)),
      leases_(lease_seconds),
      ticked_at_(clock_()) {}

void Scheduler::ResumeInterrupted() {
  const MutexLock lock(mutex_);
  std::set<std::string> resumed;
  for (v1::JobRecord& record : store_.FindJobs("")) {
    if (record.job().state() == v1::Job::RUNNING) resumed.insert(Start(std::move(record)).id());
  }
  incidents_.AddRestart(std::move(resumed));
}

void Scheduler::Close() {
  const MutexLock lock(mutex_);
  while (!running_.empty()) Stop(std::string(running_.begin()->first), v1::Job::RUNNING);
  closed_ = true;
  for (const auto& [ticket, waiter] : std::exchange(waiters_, {})) waiter.answer(std::nullopt);
}

std::string Scheduler::PutCode(const std::string& blob) {
  const std::string hash = HashOf(blob);
  {
    const MutexLock lock(mutex_);
    uploads_.AddCode(hash, clock_());
  }
  return store_.PutBlob(blob);
}

std::string Scheduler::PutTaskBlob(const std::string& blob) {
  const std::string hash = HashOf(blob);
  {
    const MutexLock lock(mutex_);
    uploads_.AddTaskBlob(hash, leases_.last_id());
  }
  return store_.PutBlob(blob);
}

v1::Job Scheduler::Submit(const v1::JobSpec& spec) {
  const std::string id = JobId(spec);
  std::set<std::string> codes;
  v1::JobSpec copy = spec;
  for (const v1::CodeSpec* code : FindAll<v1::CodeSpec>(copy)) codes.insert(code->hash());
  const MutexLock lock(mutex_);
  for (const std::string& hash : codes) {
    if (!store_.HasBlob(hash)) throw NotFound("the code " + hash + " has just been deleted");
    uploads_.ClaimCode(hash);
  }
  if (const auto known = running_.find(id); known != running_.end() && spec.has_priority()) {
    known->second->record().mutable_job()->mutable_spec()->set_priority(spec.priority());
    shares_.Join(id, spec.priority());
    known->second->Save();
  }
  if (!store_.FindJobs(id).empty()) {
    v1::JobRecord record = Find(id);
    if (spec.has_priority()) record.mutable_job()->mutable_spec()->set_priority(spec.priority());
    return Start(std::move(record));
  }
  v1::JobRecord record;
  v1::Job& job = *record.mutable_job();
  record.mutable_failures();
  job.set_id(id);
  *job.mutable_spec() = spec;
  std::timespec now{};
  static_cast<void>(std::timespec_get(&now, TIME_UTC));
  job.mutable_created()->set_seconds(now.tv_sec);
  job.mutable_created()->set_nanos(static_cast<int32_t>(now.tv_nsec / 1000 * 1000));
  return Start(std::move(record));
}

v1::Job Scheduler::Get(const std::string& id, double seconds) {
  const MutexLock lock(mutex_);
  const std::string whole_id = Find(id).job().id();
  job_stopped_.wait_until(mutex_, After(seconds), [&] {
    mutex_.AssumeHeld();
    return !running_.contains(whole_id);
  });
  return Find(whole_id).job();
}

v1::JobList Scheduler::List(const v1::ListJobsRequest& request) {
  const MutexLock lock(mutex_);
  if (!order_) order_.emplace(store_);
  return order_->List(request, [&](const std::string& id) {
    mutex_.AssumeHeld();
    return Find(id).job();
  });
}

v1::Job Scheduler::SetState(const std::string& id, v1::Job::State state) {
  const MutexLock lock(mutex_);
  v1::JobRecord record = Find(id);
  const std::string whole_id = record.job().id();
  if (state == v1::Job::RUNNING) return Start(std::move(record));
  if (running_.contains(whole_id)) {
    Advance(whole_id, [](JobRun& run) { run.Drive(); });
    if (running_.contains(whole_id)) Stop(whole_id, state);
  } else if (record.job().state() == v1::Job::PAUSED) {
    record.mutable_job()->set_state(state);
    store_.PutJob(record);
  }
  return Find(whole_id).job();
}

v1::Job Scheduler::Delete(const std::string& id) {
  // This reads every blob, and leases must not wait for it. DeleteJob checks each one again.
  const std::vector<std::string> unused = store_.UnusedBlobs();
  v1::Job job;
  {
    const MutexLock lock(mutex_);
    job = Find(id).job();
    if (running_.contains(job.id())) Refuse("job %s is running; cancel it first", job.id());
    uploads_.Expire(leases_.lowest_id(), clock_());
    store_.DeleteJob(job.id(), unused, uploads_.Hashes());
    unsaved_.erase(job.id());
    if (order_) order_->Remove(job);
  }
  try {
    store_.Reclaim();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("job " + job.id() + " is deleted, but " + error.what());
  }
  return job;
}

v1::FailureList Scheduler::Failures(const std::string& id, uint32_t first, uint32_t count) {
  v1::JobRecord record;
  {
    const MutexLock lock(mutex_);
    record = Find(id);
    const std::string& whole_id = record.job().id();
    for (const auto* runs : {&running_, &unsaved_}) {
      if (runs->contains(whole_id)) return runs->at(whole_id)->Failures(first, count);
    }
    if (record.has_failures()) {
      return PageOfFailures(
          record.failures(), [&](int place) { return store_.GetFailureGroup(whole_id, place); },
          first, count);
    }
  }
  // The upgrade had no room for this job. Reading it takes a while, and leases must not wait.
  const FailureGroups groups = IndexOldJob(store_, record);
  return PageOfFailures(
      record.failures(), [&](int place) { return groups.at(place); }, first, count);
}

Load Scheduler::load() {
  Load load{.store_bytes = store_.UsedBytes(), .free_bytes = store_.FreeBytes()};
  const MutexLock lock(mutex_);
  load.jobs = running_.size();
  load.leases = leases_.size();
  load.workers = leases_.Workers(clock_()).workers_size();
  load.threads = threads();
  for (const auto& [id, run] : running_) load.queue += run->TasksWaiting();
  return load;
}

v1::JobRecord Scheduler::Find(const std::string& id) {
  if (const auto job = running_.find(id); job != running_.end()) {
    v1::JobRecord record = job->second->record();
    v1::Progress& progress = *record.mutable_job()->mutable_progress();
    // A thread between two calls is neither busy nor waiting, and a long step holds them all there.
    progress.set_worker_threads(leases_.WorkerThreads(ticked_at_));
    progress.set_waits_for(job->second->WaitsFor(ticked_at_, progress.worker_threads()));
    if (!progress.waits_for().empty()) progress.clear_frames_per_second();
    if (const std::optional<float> done = job->second->FurthestTask())
      *progress.mutable_stage() += absl::StrFormat(" (the next is %.0f%% done)", 100 * *done);
    if (const std::string missing = job->second->LatelyMissing(); !missing.empty())
      progress.set_advice(missing);
    return record;
  }
  if (const auto job = unsaved_.find(id); job != unsaved_.end()) return job->second->record();
  std::vector<v1::JobRecord> found = store_.FindJobs(id);
  if (id.empty() || found.empty()) {
    throw NotFound("there is no job " + Quote(id) + "; `subfloor jobs list` shows those there are");
  }
  if (found.size() > 1) Refuse("%d jobs begin with %s; give more digits", found.size(), Quote(id));
  v1::Job& job = *found[0].mutable_job();
  if (job.id() != id) return Find(job.id());
  if (job.state() == v1::Job::RUNNING) job.set_state(v1::Job::PAUSED);
  job.clear_progress();
  return std::move(found[0]);
}

v1::Job Scheduler::Start(v1::JobRecord record) {
  v1::Job& job = *record.mutable_job();
  const std::string id = job.id();
  if (job.state() == v1::Job::DONE || running_.contains(id)) return job;
  if (running_.size() >= kMaxRunningJobs)
    Refuse("%d jobs are running, which is the limit", kMaxRunningJobs);
  TakeUpJob(store_, record);
  job.set_state(v1::Job::RUNNING);
  job.clear_error();
  job.clear_bad_input();
  if (unsaved_.contains(id)) {
    // The stored index is older than this result. The driver will give both again.
    job.clear_result();
    record.mutable_failures()->Clear();
  }
  auto run = std::make_unique<JobRun>(store_, record, clock_, driver_);
  store_.PutJob(record);
  if (order_) order_->Add(job);
  unsaved_.erase(id);
  running_[id] = std::move(run);
  shares_.Join(id, PriorityOf(job.spec()));
  Advance(id, [](JobRun& /*run*/) {});
  ServeWaiters();
  return Find(id).job();
}

void Scheduler::Stop(const std::string& id, v1::Job::State state) {
  std::unique_ptr<JobRun> run = std::move(running_.extract(id).mapped());
  leases_.DropJob(id);
  shares_.Leave(id);
  job_stopped_.notify_all();
  if (state == v1::Job::FAILED) metrics_.CountFailedJob();
  v1::Job& job = *run->record().mutable_job();
  job.set_state(state);
  job.clear_progress();
  try {
    run->Save();
  } catch (const std::runtime_error& error) {
    job.set_state(v1::Job::FAILED);
    job.set_error(Printable(error.what()));
    unsaved_[id] = std::move(run);
  }
}

void Scheduler::Advance(const std::string& id, const std::function<void(JobRun&)>& step) {
  JobRun& run = *running_.at(id);
  try {
    step(run);
    if (!run.NeedsDriving()) return;
    if (run.Drive()) Stop(id, v1::Job::DONE);
  } catch (const std::exception& error) {
    v1::Job& job = *run.record().mutable_job();
    job.set_error(Printable(error.what()));
    job.set_bad_input(dynamic_cast<const InputError*>(&error) != nullptr);
    Stop(id, v1::Job::FAILED);
  }
}

}  // namespace subfloor
