#include "server/scheduler/scheduler.h"

#include <algorithm>
#include <cmath>
#include <ctime>

#include "common/input_error.h"
#include "common/text/words.h"
#include "server/jobs/normalise.h"

namespace subfloor {
namespace {

std::chrono::steady_clock::time_point After(double seconds) {
  return std::chrono::steady_clock::now() +
         std::chrono::microseconds(static_cast<int64_t>(seconds * 1e6));
}

int PriorityOf(const v1::JobSpec& spec) {
  return spec.has_priority() ? spec.priority() : kUsualPriority;
}

// What a job pays for a task until its real time is known.
double Deposit(const Leases::Held& held) { return held.usual_seconds.value_or(1); }

}  // namespace

Scheduler::Scheduler(Store& store, double lease_seconds, Clock clock)
    : store_(store), clock_(std::move(clock)), leases_(lease_seconds), ticked_at_(clock_()) {}

void Scheduler::ResumeInterrupted() {
  const std::scoped_lock lock(mutex_);
  for (v1::JobRecord& record : store_.FindJobs("")) {
    if (record.job().state() == v1::Job::RUNNING) Start(std::move(record));
  }
}

void Scheduler::Close() {
  const std::scoped_lock lock(mutex_);
  while (!running_.empty()) Stop(std::string(running_.begin()->first), v1::Job::RUNNING);
  closed_ = true;
  work_ready_.notify_all();
}

bool Scheduler::closed() {
  const std::scoped_lock lock(mutex_);
  return closed_;
}

v1::Job Scheduler::Submit(const v1::JobSpec& spec) {
  const std::string id = JobId(spec);
  const std::scoped_lock lock(mutex_);
  if (const auto known = running_.find(id); known != running_.end() && spec.has_priority()) {
    v1::JobRecord& record = known->second->record();
    record.mutable_job()->mutable_spec()->set_priority(spec.priority());
    shares_.Join(id, spec.priority());
    store_.PutJob(record);
  }
  if (!store_.FindJobs(id).empty()) {
    v1::JobRecord record = Find(id);
    if (spec.has_priority()) record.mutable_job()->mutable_spec()->set_priority(spec.priority());
    return Start(std::move(record));
  }
  v1::JobRecord record;
  v1::Job& job = *record.mutable_job();
  job.set_id(id);
  *job.mutable_spec() = spec;
  std::timespec now{};
  static_cast<void>(std::timespec_get(&now, TIME_UTC));
  job.mutable_created()->set_seconds(now.tv_sec);
  job.mutable_created()->set_nanos(static_cast<int32_t>(now.tv_nsec / 1000 * 1000));
  return Start(std::move(record));
}

v1::Job Scheduler::Get(const std::string& id, double seconds) {
  std::unique_lock lock(mutex_);
  const std::string whole_id = Find(id).job().id();
  job_stopped_.wait_until(lock, After(seconds), [&] { return !running_.contains(whole_id); });
  return Find(whole_id).job();
}

v1::JobList Scheduler::List() {
  const std::scoped_lock lock(mutex_);
  v1::JobList list;
  for (const v1::JobRecord& record : store_.FindJobs("")) {
    (*list.add_jobs() = Find(record.job().id()).job()).clear_result();
  }
  std::sort(list.mutable_jobs()->pointer_begin(), list.mutable_jobs()->pointer_end(),
            [](const v1::Job* a, const v1::Job* b) {
              return std::pair(a->created().seconds(), a->created().nanos()) <
                     std::pair(b->created().seconds(), b->created().nanos());
            });
  return list;
}

v1::Job Scheduler::SetState(const std::string& id, v1::Job::State state) {
  const std::scoped_lock lock(mutex_);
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
  std::unique_lock lock(mutex_);
  v1::Job job = Find(id).job();
  if (running_.contains(job.id())) Refuse("job %s is running; cancel it first", job.id());
  store_.DeleteJob(job.id());
  unsaved_.erase(job.id());
  lock.unlock();
  store_.Reclaim();
  return job;
}

v1::FailureList Scheduler::Failures(const std::string& id, uint32_t first, uint32_t count) {
  std::unique_lock lock(mutex_);
  v1::JobRecord record = Find(id);
  // Reading a long job takes a while, and leases must not wait for it.
  lock.unlock();
  record.mutable_job()->set_state(v1::Job::PAUSED);
  JobRun reader(store_, std::move(record), [] { return 0.0; });
  reader.Drive();
  return reader.Failures(first, count);
}

v1::WorkerList Scheduler::Workers() {
  const std::scoped_lock lock(mutex_);
  return leases_.Workers(clock_());
}

v1::Lease Scheduler::Lease(const v1::WorkerInfo& worker, double seconds,
                           const std::function<bool()>& connected) {
  const auto deadline = After(seconds);
  std::unique_lock lock(mutex_);
  leases_.Admit(worker, clock_());
  ++waiting_;
  v1::Lease lease;
  bool in_time = true;
  while (in_time && !closed_ && connected()) {
    lease = TryLease(worker);
    if (lease.id() != 0) break;
    in_time = work_ready_.wait_until(lock, deadline) == std::cv_status::no_timeout;
  }
  --waiting_;
  if (in_time) work_ready_.notify_one();
  return lease;
}

v1::LeaseIds Scheduler::Heartbeat(const v1::LeaseIds& held) {
  const std::scoped_lock lock(mutex_);
  v1::LeaseIds unwanted;
  for (const uint64_t id : held.ids()) {
    const Leases::Held* lease = leases_.Renew(id, clock_());
    if (lease == nullptr || !running_.at(lease->job_id)->StillWants(lease->assignment))
      unwanted.add_ids(id);
  }
  return unwanted;
}

void Scheduler::Report(const v1::TaskReport& report) {
  if (!(report.seconds() >= 0 && report.seconds() < 1e9))
    Refuse("seconds: %g is not a time", report.seconds());
  std::unique_lock lock(mutex_);
  if (report.outcome_case() == v1::TaskReport::OUTCOME_NOT_SET) {
    if (const auto held = leases_.GiveUp(report.lease_id())) HandBack(*held);
    return;
  }
  if (const auto held = leases_.Finish(report.lease_id())) {
    shares_.Charge(held->job_id, report.seconds() - Deposit(*held));
    Advance(held->job_id, [&](JobRun& run) {
      if (report.has_refusal()) throw InputError(report.refusal());
      if (report.has_fault()) throw std::runtime_error("a task failed: " + report.fault());
      run.Accept(held->assignment, report.result(), report.seconds());
      metrics_.CountResult(report.result());
    });
    work_ready_.notify_one();
  }
  lock.unlock();
  store_.Sync();
}

void Scheduler::Tick() {
  constexpr double kLongestTick = 1;
  const std::scoped_lock lock(mutex_);
  const double now = clock_();
  // Workers cannot have been heard while the coordinator stood still.
  if (now - ticked_at_ > kLongestTick) leases_.Postpone(now - ticked_at_);
  ticked_at_ = now;

  const size_t before = leases_.size();
  const std::vector<Leases::Lost> lapsed = leases_.Lapse(now);
  metrics_.CountLostLeases(before - leases_.size());
  for (const Leases::Lost& lost : lapsed) Recover(lost);
  for (auto job = running_.begin(); job != running_.end();) {
    Advance(std::string(job++->first), [](JobRun& /*run*/) {});
  }
  if (!running_.empty()) work_ready_.notify_one();
}

Load Scheduler::load() {
  Load load{.store_bytes = store_.UsedBytes(), .free_bytes = store_.FreeBytes()};
  const std::scoped_lock lock(mutex_);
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
    record.mutable_job()->mutable_progress()->set_worker_threads(threads());
    return record;
  }
  if (const auto job = unsaved_.find(id); job != unsaved_.end()) return job->second;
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
  job.set_state(v1::Job::RUNNING);
  job.clear_error();
  job.clear_bad_input();
  auto run = std::make_unique<JobRun>(store_, record, clock_);
  store_.PutJob(record);
  unsaved_.erase(id);
  running_[id] = std::move(run);
  shares_.Join(id, PriorityOf(job.spec()));
  Advance(id, [](JobRun& /*run*/) {});
  return Find(id).job();
}

void Scheduler::Stop(const std::string& id, v1::Job::State state) {
  v1::JobRecord record = std::move(running_.extract(id).mapped()->record());
  leases_.DropJob(id);
  shares_.Leave(id);
  job_stopped_.notify_all();
  if (state == v1::Job::FAILED) metrics_.CountFailedJob();
  v1::Job& job = *record.mutable_job();
  job.set_state(state);
  job.clear_progress();
  try {
    store_.PutJob(record);
  } catch (const std::runtime_error& error) {
    job.set_state(v1::Job::FAILED);
    job.set_error(Printable(error.what()));
    unsaved_[id] = std::move(record);
  }
}

void Scheduler::Advance(const std::string& id, const std::function<void(JobRun&)>& step) {
  JobRun& run = *running_.at(id);
  try {
    step(run);
    if (!run.NeedsDriving()) return;
    if (run.Drive()) Stop(id, v1::Job::DONE);
    work_ready_.notify_one();
  } catch (const std::exception& error) {
    v1::Job& job = *run.record().mutable_job();
    job.set_error(Printable(error.what()));
    job.set_bad_input(dynamic_cast<const InputError*>(&error) != nullptr);
    Stop(id, v1::Job::FAILED);
  }
}

v1::Lease Scheduler::TryLease(const v1::WorkerInfo& worker) {
  if (!leases_.Admit(worker, clock_())) return {};
  for (const std::string& id : shares_.Order()) {
    std::optional<Assignment> next;
    Advance(id, [&](JobRun& run) { next = run.NextTask(threads()); });
    if (!next || !running_.contains(id)) continue;
    Leases::Held held{id, *next, running_.at(id)->UsualSeconds(next->task), worker.id()};
    shares_.Served(id);
    shares_.Charge(id, Deposit(held));
    return leases_.Grant(std::move(held), clock_());
  }
  v1::Lease second = leases_.GrantOverdue(worker.id(), clock_(), [&](const Leases::Held& held) {
    return running_.at(held.job_id)->StillWants(held.assignment);
  });
  if (second.id() != 0) metrics_.CountReissue();
  return second;
}

void Scheduler::HandBack(const Leases::Held& held) {
  running_.at(held.job_id)->HandBack(held.assignment);
  work_ready_.notify_one();
}

void Scheduler::Recover(const Leases::Lost& lost) {
  if (!running_.contains(lost.held.job_id)) return;
  if (lost.losses < Leases::kMaxLosses) return HandBack(lost.held);
  const auto* kind =
      v1::TaskSpec::descriptor()->FindFieldByNumber(lost.held.assignment.task.kind_case());
  Advance(lost.held.job_id, [&](JobRun& /*run*/) {
    throw std::runtime_error(
        absl::StrFormat("%d workers died while they held the same %s task, the last on %s; it may "
                        "need more memory than they have",
                        lost.losses, kind->name(), Quote(lost.host)));
  });
}

}  // namespace subfloor
