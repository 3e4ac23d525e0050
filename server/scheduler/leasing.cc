// The part of Scheduler that workers call: it hands tasks out, and takes them back.
#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/rpc/chunks.h"
#include "server/scheduler/scheduler.h"

namespace subfloor {
namespace {

// What a job pays for a task until its real time is known.
double Deposit(const Leases::Held& held) { return held.usual_seconds.value_or(1); }

// A worker would ask for such a task again and again, and never receive it.
void CheckSendable(const v1::TaskSpec& task) {
  if (task.ByteSizeLong() <= kMaxContentBytes) return;
  throw std::runtime_error(absl::StrFormat("a task is too large: %d bytes, and the limit is %d MiB",
                                           task.ByteSizeLong(), kMaxContentBytes >> 20));
}

std::string AbilitiesOf(const v1::LeaseRequest& request) {
  std::string text = request.schema();
  for (const std::string& hash : request.plugins()) {
    if (!IsHash(hash) || text.empty()) Refuse("plugins: must be SHA-256 hashes, beside a schema");
    text += "\n" + Schema::PluginLine(hash);
  }
  return text;
}

}  // namespace

v1::WorkerList Scheduler::Workers() {
  const MutexLock lock(mutex_);
  return leases_.Workers(clock_());
}

std::vector<Incident> Scheduler::LatestIncidents() {
  const MutexLock lock(mutex_);
  return incidents_.Latest();
}

uint64_t Scheduler::Ask(const v1::LeaseRequest& request, double seconds, Answer answer) {
  const MutexLock lock(mutex_);
  const uint64_t ticket = ++last_ticket_;
  if (closed_) {
    answer(std::nullopt);
    return ticket;
  }
  const bool is_new = !leases_.Knows(request.worker().id());
  leases_.Admit(request.worker(), clock_());
  incidents_.Hear(request.worker(), is_new);
  Waiter asking{request.worker(), SchemaOf(AbilitiesOf(request)), clock_() + seconds,
                std::move(answer)};
  // It counts among the threads while its task is sized.
  v1::Lease lease = TryLease(waiters_.emplace(ticket, std::move(asking)).first->second);
  const bool served = lease.id() != 0;
  if (served || seconds <= 0) waiters_.extract(ticket).mapped().answer(std::move(lease));
  if (served) ServeWaiters();
  return ticket;
}

void Scheduler::Withdraw(uint64_t ticket) {
  const MutexLock lock(mutex_);
  if (const auto waiter = waiters_.extract(ticket)) waiter.mapped().answer(v1::Lease());
}

v1::LeaseIds Scheduler::Heartbeat(const v1::LeaseIds& held) {
  const MutexLock lock(mutex_);
  v1::LeaseIds unwanted;
  for (const uint64_t id : held.ids()) {
    const Leases::Held* lease = leases_.Renew(id, clock_());
    if (lease == nullptr || !running_.at(lease->job_id)->StillWants(lease->assignment))
      unwanted.add_ids(id);
    if (lease == nullptr) continue;
    JobRun& run = *running_.at(lease->job_id);
    run.NoteWorker();
    if (held.done().contains(id)) run.NoteProgress(lease->assignment, held.done().at(id));
  }
  return unwanted;
}

void Scheduler::Report(const v1::TaskReport& report) {
  if (!(report.seconds() >= 0 && report.seconds() < 1e9))
    Refuse("seconds: %g is not a time", report.seconds());
  if (report.outcome_case() == v1::TaskReport::OUTCOME_NOT_SET) {
    const MutexLock lock(mutex_);
    if (const auto held = leases_.GiveUp(report.lease_id())) HandBack(*held);
    return ServeWaiters();
  }
  if (const MutexLock lock(mutex_); const auto held = leases_.Finish(report.lease_id(), clock_())) {
    shares_.Charge(held->job_id, report.seconds() - Deposit(*held));
    Advance(held->job_id, [&](JobRun& run) {
      if (report.has_refusal()) throw InputError(report.refusal());
      if (report.has_fault()) throw std::runtime_error("a task failed: " + report.fault());
      run.Accept(held->assignment, report.result(), held->worker, report.seconds());
      metrics_.CountResult(report.result());
    });
    ServeWaiters();
  }
  store_.Sync();
}

void Scheduler::Tick() {
  // Twenty usual ticks, and a tenth of the usual lease.
  constexpr double kLongestTick = 1;
  const MutexLock lock(mutex_);
  const double now = clock_();
  // Workers cannot have been heard while the coordinator stood still.
  if (now - ticked_at_ > kLongestTick) leases_.Postpone(now - ticked_at_, now);
  ticked_at_ = now;

  const std::vector<Leases::Lost> lapsed = leases_.Lapse(now);
  metrics_.CountLostLeases(lapsed.size());
  incidents_.AddLosses(lapsed);
  for (const Leases::Gone& gone : leases_.Departures(now)) {
    if (running_.contains(gone.job_id)) incidents_.AddDeparture(gone);
  }
  for (const Leases::Lost& lost : lapsed) Recover(lost);
  for (auto job = running_.begin(); job != running_.end();) {
    Advance(std::string(job++->first), [](JobRun& /*run*/) {});
  }
  ServeWaiters();
  std::erase_if(waiters_, [&](const auto& entry) {
    if (entry.second.deadline <= now) entry.second.answer(v1::Lease());
    return entry.second.deadline <= now;
  });
  uploads_.Expire(leases_.lowest_id(), now);
}

std::shared_ptr<const Schema> Scheduler::SchemaOf(const std::string& text) {
  // A cluster runs two or three releases at once.
  constexpr size_t kMostKept = 16;
  if (const auto known = schemas_.find(text); known != schemas_.end()) return known->second;
  if (schemas_.size() >= kMostKept) schemas_.clear();
  return schemas_.emplace(text, std::make_shared<const Schema>(text)).first->second;
}

v1::Lease Scheduler::TryLease(const Waiter& waiter) {
  if (!leases_.Admit(waiter.worker, clock_())) return {};
  const std::string& worker = waiter.worker.id();
  if (v1::Lease urgent = TryOverdue(waiter, true); urgent.id() != 0) return urgent;
  for (const std::string& id : shares_.Order()) {
    std::optional<Assignment> next;
    Advance(id, [&](JobRun& run) {
      mutex_.AssumeHeld();
      next = run.NextTask(worker, *waiter.schema, threads());
      if (next) CheckSendable(next->task);
    });
    if (!next || !running_.contains(id)) continue;
    Leases::Held held{id, *next, running_.at(id)->UsualSeconds(next->task), worker};
    shares_.Served(id);
    shares_.Charge(id, Deposit(held));
    return leases_.Grant(std::move(held), clock_());
  }
  return TryOverdue(waiter, false);
}

v1::Lease Scheduler::TryOverdue(const Waiter& waiter, bool only_holding_up) {
  const std::string& worker = waiter.worker.id();
  const double now = clock_();
  v1::Lease second = leases_.GrantAgain(worker, now, [&](const Leases::Held& held) {
    mutex_.AssumeHeld();
    const double age = now - held.started;
    if (only_holding_up ? age <= held.assignment.patience : !Leases::IsOverdue(held, now))
      return false;
    JobRun& run = *running_.at(held.job_id);
    if (!(only_holding_up ? run.ShouldTakeOver(held.assignment, worker, age)
                          : run.StillWants(held.assignment)))
      return false;
    try {
      return run.IsReadable(held.assignment.task, *waiter.schema);
    } catch (const std::runtime_error&) {
      return false;  // The store has failed, and the job's next step will say so.
    }
  });
  if (second.id() != 0) metrics_.CountReissue();
  return second;
}

void Scheduler::ServeWaiters() {
  if (running_.empty()) return;
  // A worker may find nothing only because the overdue task is its own. Once two workers of one
  // schema have found nothing, there is nothing for the others.
  std::map<const Schema*, std::set<std::string>> unserved;
  for (auto next = waiters_.begin(); next != waiters_.end();) {
    const auto entry = next++;
    const Waiter& waiter = entry->second;
    std::set<std::string>& workers = unserved[waiter.schema.get()];
    if (workers.size() == 2 || workers.contains(waiter.worker.id())) continue;
    if (!leases_.Admit(waiter.worker, clock_())) continue;
    if (v1::Lease lease = TryLease(waiter); lease.id() != 0) {
      waiters_.extract(entry).mapped().answer(std::move(lease));
    } else {
      workers.insert(waiter.worker.id());
    }
  }
}

void Scheduler::HandBack(const Leases::Held& held) {
  running_.at(held.job_id)->HandBack(held.assignment);
}

void Scheduler::Recover(const Leases::Lost& lost) {
  if (lost.covered || !running_.contains(lost.held.job_id)) return;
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
