#include "server/scheduler/job_run.h"

#include <algorithm>

#include "common/decoder/settings.h"
#include "common/wire/code_blob.h"
#include "common/wire/content_hash.h"
#include "common/wire/duration.h"
#include "common/wire/nested.h"
#include "common/wire/tally.h"
#include "server/jobs/drivers.h"
#include "server/scheduler/check_result.h"

namespace subfloor {
namespace {

constexpr double kRefreshSeconds = 0.1;
// A crash loses at most this much of a job's timers, and none of its work.
constexpr double kSaveSeconds = 5;

}  // namespace

JobRun::JobRun(Store& store, v1::JobRecord record, Clock clock)
    : store_(store),
      record_(std::move(record)),
      clock_(std::move(clock)),
      driven_at_(clock_()),
      saved_at_(driven_at_) {
  for (const v1::CodeSpec* code : FindAll<v1::CodeSpec>(*record_.mutable_job()->mutable_spec())) {
    store_.MarkUsed(record_.job().id(), Store::Item::kBlob, code->hash());
  }
}

bool JobRun::Drive() {
  const double now = clock_();
  // Time counts only while some worker is on the job.
  for (const std::string& name : std::exchange(running_timers_, {})) {
    v1::JobRecord::Timer& timer = (*record_.mutable_timers())[name];
    if (staffed_) timer.set_seconds(timer.seconds() + (now - driven_at_));
  }
  staffed_ = assignments_out_ > 0;
  driven_at_ = now;
  step_ended_ = false;
  asked_points_.clear();
  Withdraw();
  failures_ = 0;
  const bool finished = DriveJob(*this, *record_.mutable_job());
  drive_seconds_ = clock_() - now;
  if (!finished && now - saved_at_ > kSaveSeconds) {
    store_.PutJob(record_);
    saved_at_ = now;
  }
  return finished;
}

bool JobRun::NeedsDriving() const {
  const double interval = std::clamp(50 * drive_seconds_, kRefreshSeconds, 1.0);
  return step_ended_ || clock_() - driven_at_ >= interval;
}

std::optional<Assignment> JobRun::NextTask(int threads) {
  threads_ = std::max(threads, 1);
  std::optional<Assignment> next;
  if (!waiting_tasks_.empty()) {
    next = std::move(waiting_tasks_.front());
    waiting_tasks_.pop_front();
    tasks_out_.insert(next->source);
  }
  for (size_t i = 0; !next && i < asked_points_.size(); ++i) {
    PointRun& point = points_.at(asked_points_[i]);
    if (point.state().done()) continue;
    if (std::optional<v1::SimulateTask> task = point.NextTask(threads, clock_())) {
      next = {{}, asked_points_[i]};
      *next->task.mutable_simulate() = std::move(*task);
    }
    step_ended_ = step_ended_ || point.state().done();
  }
  if (next) {
    ++assignments_out_;
    staffed_ = true;
  }
  return next;
}

bool JobRun::StillWants(const Assignment& assignment) const {
  return assignment.task.has_simulate() ? !points_.at(assignment.source).state().done()
                                        : wanted_tasks_.contains(assignment.source);
}

size_t JobRun::TasksWaiting() const {
  size_t tasks = waiting_tasks_.size();
  for (const std::string& name : asked_points_) tasks += points_.at(name).TasksWaiting(threads_);
  return tasks;
}

std::optional<double> JobRun::UsualSeconds(const v1::TaskSpec& task) const {
  const auto usual = usual_seconds_.find(task.kind_case());
  return usual == usual_seconds_.end() ? std::nullopt : std::optional(usual->second);
}

void JobRun::Accept(const Assignment& assignment, const v1::TaskResult& result, double seconds) {
  --assignments_out_;
  CheckResult(assignment.task, result, store_,
              [this](const std::string& hash) { return GetCode(hash); });
  double& usual = usual_seconds_.try_emplace(assignment.task.kind_case(), seconds).first->second;
  usual = std::lerp(usual, seconds, 0.25);
  if (assignment.task.has_simulate()) {
    PointRun& point = points_.at(assignment.source);
    point.Accept(assignment.task.simulate(), result.simulate(), seconds, clock_());
    step_ended_ = step_ended_ || point.state().done();
    return;
  }
  tasks_out_.erase(assignment.source);
  wanted_tasks_.erase(assignment.source);
  v1::TaskResult timed = result;
  timed.set_seconds(seconds);
  store_.PutTaskResult(assignment.source, *Keep(assignment.source, std::move(timed)));
  // A search that gave up makes its other shares pointless.
  step_ended_ = step_ended_ || wanted_tasks_.empty() || result.search().gave_up();
}

void JobRun::HandBack(const Assignment& assignment) {
  --assignments_out_;
  if (assignment.task.has_simulate()) {
    points_.at(assignment.source).HandBack(assignment.task.simulate());
    return;
  }
  tasks_out_.erase(assignment.source);
  if (StillWants(assignment)) waiting_tasks_.push_front(assignment);
}

v1::FailureList JobRun::Failures(uint32_t first, uint32_t count) const {
  v1::FailureList list;
  list.set_total(failures_);
  for (const std::string& name : asked_points_) {
    const PointRun& point = points_.at(name);
    uint32_t number = point.state().first_failure;
    for (const FailedFrame& example : point.state().tally.examples) {
      if (number >= first && number - first < count) {
        v1::Failure& failure = *list.add_failures();
        failure.set_number(number);
        *failure.mutable_experiment() = point.experiment();
        *failure.mutable_failed() = FailureMessage(example);
      }
      ++number;
    }
  }
  return list;
}

const v1::TaskResult* JobRun::Keep(const std::string& hash, v1::TaskResult result) {
  store_.MarkUsed(record_.job().id(), Store::Item::kTask, hash);
  for (const std::string& blob : result.blobs()) {
    store_.MarkUsed(record_.job().id(), Store::Item::kBlob, blob);
  }
  return &results_.try_emplace(hash, std::move(result)).first->second;
}

const v1::TaskResult* JobRun::Run(const v1::TaskSpec& task) {
  const std::string hash = HashOf(task.SerializeAsString() + std::to_string(kKernelVersion));
  if (const auto known = results_.find(hash); known != results_.end()) return &known->second;
  if (std::optional<v1::TaskResult> stored = store_.GetTaskResult(hash)) {
    return Keep(hash, std::move(*stored));
  }
  if (wanted_tasks_.insert(hash).second && !tasks_out_.contains(hash)) {
    waiting_tasks_.push_back({task, hash});
  }
  return nullptr;
}

void JobRun::Withdraw() {
  waiting_tasks_.clear();
  wanted_tasks_.clear();
}

const PointState& JobRun::Simulate(const v1::Experiment& experiment, const v1::StopRule& stop) {
  const std::string key = PointRun::KeyOf(experiment);
  const std::string name = "point " + HashOf(key + stop.SerializeAsString());
  if (!points_.contains(name)) {
    store_.MarkUsed(record_.job().id(), Store::Item::kPoint, key);
    const auto timer = record_.timers().find(name);
    const bool cut = timer != record_.timers().end() && timer->second.has_cutoff();
    points_.try_emplace(name, store_, experiment, stop, *GetCode(experiment.code()),
                        cut ? std::optional(timer->second.cutoff()) : std::nullopt);
  }
  PointRun& point = points_.at(name);
  std::optional<double> time_left;
  if (stop.has_time() && !point.state().done()) {
    const uint64_t frames = point.state().tally.frames;
    // A point is never cut off before its first block.
    if (Cutoff(name, frames > 0 ? SecondsOf(stop.time()) : HUGE_VAL, frames)) point.EndByTime();
    time_left = std::max(0.0, SecondsOf(stop.time()) - Elapsed(name));
  }
  point.Forecast(time_left);
  if (std::ranges::count(asked_points_, name) == 0) {
    asked_points_.push_back(name);
    point.set_first_failure(failures_);
    failures_ += point.state().tally.examples.size();
  }
  return point.state();
}

std::optional<uint64_t> JobRun::Cutoff(const std::string& name, double seconds, uint64_t progress) {
  v1::JobRecord::Timer& timer = (*record_.mutable_timers())[name];
  if (timer.has_cutoff()) return timer.cutoff();
  if (timer.seconds() < seconds || record_.job().state() != v1::Job::RUNNING) {
    running_timers_.insert(name);
    return std::nullopt;
  }
  // On disk before anything that depends on it.
  timer.set_cutoff(progress);
  store_.PutJob(record_);
  return progress;
}

double JobRun::Elapsed(const std::string& name) const {
  const auto timer = record_.timers().find(name);
  return timer == record_.timers().end() ? 0 : timer->second.seconds();
}

std::shared_ptr<const Code> JobRun::GetCode(const std::string& hash) {
  std::shared_ptr<const Code>& code = codes_[hash];
  if (!code) code = std::make_shared<const Code>(CodeFromBlob(store_.GetBlob(hash)));
  return code;
}

}  // namespace subfloor
