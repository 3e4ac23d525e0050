#include "server/scheduler/job_run.h"

#include <algorithm>

#include "common/decoder/settings.h"
#include "common/wire/code_blob.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/duration.h"
#include "common/wire/messages/nested.h"
#include "common/wire/messages/stable_bytes.h"
#include "common/wire/task_method.h"
#include "server/scheduler/check_result.h"

namespace subfloor {
namespace {

// The figures on show are refreshed this often, or as often as takes a fiftieth of the time, but
// at least once a second, which is also how exactly a time limit is kept.
constexpr double kRefreshSeconds = 0.1;
constexpr double kWaitsForEachDrive = 50;
constexpr double kLongestRefreshSeconds = 1;
// The weight of the latest task in the usual time, so that one odd task does not set it.
constexpr double kLatestTaskWeight = 0.25;
// An idle worker asks every 3 s, so one that has not asked for this long has gone.
constexpr double kMissedLatelySeconds = 10;
// A crash loses at most this much of a job's timers, and none of its work.
constexpr double kSaveSeconds = 5;

}  // namespace

JobRun::JobRun(Store& store, v1::JobRecord record, Clock clock, Driver driver)
    : store_(store),
      record_(std::move(record)),
      clock_(std::move(clock)),
      driver_(std::move(driver)),
      driven_at_(clock_()),
      saved_at_(driven_at_) {
  for (const v1::CodeSpec* code : FindAll<v1::CodeSpec>(*record_.mutable_job()->mutable_spec())) {
    Use(Store::Item::kBlob, code->hash());
  }
  for (const v1::DecoderSpec* decoder :
       FindAll<v1::DecoderSpec>(*record_.mutable_job()->mutable_spec())) {
    if (!decoder->plugin().empty()) plugins_.insert(decoder->plugin());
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
  Withdraw();
  failures_.Clear();
  const bool finished = driver_(*this, *record_.mutable_job());
  drive_seconds_ = clock_() - now;
  // A cutoff is on disk before any task that depends on it is handed out.
  if (!finished && (cutoff_unsaved_ || now - saved_at_ > kSaveSeconds)) Save();
  return finished;
}

void JobRun::Save() {
  failures_.Save(store_, record_);
  saved_at_ = clock_();
  cutoff_unsaved_ = false;
}

bool JobRun::NeedsDriving() const {
  const double interval =
      std::clamp(kWaitsForEachDrive * drive_seconds_, kRefreshSeconds, kLongestRefreshSeconds);
  return step_ended_ || clock_() - driven_at_ >= interval;
}

std::optional<Assignment> JobRun::NextTask(const std::string& worker, const Schema& schema,
                                           int threads) {
  threads_ = std::max(threads, 1);
  std::optional<Assignment> next;
  if (!waiting_tasks_.empty() && IsReadable(waiting_tasks_.front().task, schema)) {
    next = std::move(waiting_tasks_.front());
    waiting_tasks_.pop_front();
    tasks_out_[next->source] = 0;
  }
  for (size_t i = 0; !next && i < asked_points_.size(); ++i) {
    PointRun& point = points_.at(asked_points_[i]);
    if (point.state().done()) continue;
    if (std::optional<v1::SimulateTask> task = point.NextTask(worker, threads, clock_())) {
      next = {{}, asked_points_[i], point.Patience(threads)};
      *next->task.mutable_simulate() = std::move(*task);
      if (!IsReadable(next->task, schema)) {
        point.HandBack(next->task.simulate());
        next.reset();
      }
    }
    step_ended_ = step_ended_ || point.state().done();
  }
  if (next) {
    ++assignments_out_;
    NoteWorker();
    staffed_ = true;
  }
  return next;
}

bool JobRun::StillWants(const Assignment& assignment) const {
  if (!assignment.task.has_simulate()) return wanted_tasks_.contains(assignment.source);
  return std::ranges::count(asked_points_, assignment.source) > 0 &&
         points_.at(assignment.source).Wants(assignment.task.simulate());
}

bool JobRun::ShouldTakeOver(const Assignment& assignment, const std::string& worker,
                            double age) const {
  return assignment.task.has_simulate() &&
         points_.at(assignment.source).ShouldTakeOver(assignment.task.simulate(), worker, age) &&
         StillWants(assignment);
}

void JobRun::NoteProgress(const Assignment& assignment, float done) {
  const auto task = tasks_out_.find(assignment.source);
  if (task != tasks_out_.end() && done > 0 && done <= 1) task->second = done;
}

std::optional<float> JobRun::FurthestTask() const {
  float most = 0;
  for (const auto& [hash, done] : tasks_out_) most = std::max(most, done);
  return most > 0 ? std::optional(most) : std::nullopt;
}

bool JobRun::IsReadable(const v1::TaskSpec& task, const Schema& schema) {
  const auto lacking = std::ranges::find_if(
      plugins_, [&](const std::string& hash) { return !schema.HasPlugin(hash); });
  if (lacking != plugins_.end()) return false;
  plugins_seen_at_ = clock_();
  if (schema.complete()) return true;
  std::string missing = schema.FindMissing(task);
  if (missing.empty() && !schema.complete_for_blobs()) missing = FindMissingInBlobs(task, schema);
  if (missing.empty()) return true;
  missing_ = "Workers of an earlier release do not know " + missing +
             ", and get no task that has it. Upgrade them.";
  missed_at_ = clock_();
  return false;
}

std::string JobRun::FindMissingInBlobs(v1::TaskSpec task, const Schema& schema) {
  for (const std::string& hash : FindStrings(task)) {
    const std::string key = schema.hash() + hash;
    if (!missing_in_blob_.contains(key)) {
      missing_in_blob_[key] =
          store_.HasBlob(hash) ? schema.FindMissingInBlob(store_.GetBlob(hash)) : "";
    }
    if (!missing_in_blob_[key].empty()) return missing_in_blob_[key];
  }
  return "";
}

std::string JobRun::LatelyMissing() const {
  if (!plugins_.empty() && assignments_out_ == 0 &&
      clock_() - plugins_seen_at_ > kMissedLatelySeconds) {
    return "No worker has the job's plug-in. Start one with --plugin and the file whose hash is " +
           *plugins_.begin() + ".";
  }
  return clock_() - missed_at_ < kMissedLatelySeconds ? missing_ : "";
}

std::string JobRun::WaitsFor(double now, int threads) const {
  // A command's own worker connects within the first, and two usual heartbeats fit in the second.
  constexpr double kSecondsToConnect = 1;
  constexpr double kSilentSeconds = 5;
  if (now - worked_at_ < (threads == 0 ? kSecondsToConnect : kSilentSeconds)) return "";
  if (threads == 0) return "a worker, since there are no workers";
  if (assignments_out_ > 0) return "workers that have gone silent, until their leases lapse";
  return LatelyMissing().empty() ? "its turn, since the workers are busy"
                                 : "a worker that can run it";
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

void JobRun::Accept(const Assignment& assignment, const v1::TaskResult& result,
                    const std::string& worker, double seconds) {
  --assignments_out_;
  NoteWorker();
  CheckResult(assignment.task, result, store_,
              [this](const std::string& hash) { return GetCode(hash); });
  double& usual = usual_seconds_.try_emplace(assignment.task.kind_case(), seconds).first->second;
  usual = std::lerp(usual, seconds, kLatestTaskWeight);
  if (assignment.task.has_simulate()) {
    PointRun& point = points_.at(assignment.source);
    point.Accept(assignment.task.simulate(), result.simulate(), worker, seconds, clock_());
    step_ended_ = step_ended_ || point.state().done();
    return;
  }
  tasks_out_.erase(assignment.source);
  wanted_tasks_.erase(assignment.source);
  v1::TaskResult timed = result;
  timed.set_seconds(seconds);
  store_.PutTaskResult(assignment.source, *Keep(assignment.source, std::move(timed)));
  // A search that gave up makes its other parts pointless.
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

void JobRun::Use(Store::Item item, const std::string& hash) {
  store_.MarkUsed(record_.job().id(), item, hash);
}

const v1::TaskResult* JobRun::Keep(const std::string& hash, v1::TaskResult result) {
  // The blobs come first, so that no crash leaves the job with a result and without its blobs.
  for (const std::string& blob : result.blobs()) Use(Store::Item::kBlob, blob);
  Use(Store::Item::kTask, hash);
  return &results_.try_emplace(hash, std::move(result)).first->second;
}

const v1::TaskResult* JobRun::Run(const v1::TaskSpec& task) {
  if (task.method() != MethodOf(task)) {
    v1::TaskSpec marked = task;
    marked.set_method(MethodOf(task));
    return Run(marked);
  }
  const std::string hash = HashOf(StableBytes(task) + std::to_string(kKernelVersion));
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
  asked_points_.clear();
}

PointRun& JobRun::AskForPoint(const v1::Experiment& experiment, const v1::StopRule& stop) {
  const std::string key = PointRun::KeyOf(experiment);
  const std::string name = "point " + HashOf(key + StableBytes(stop));
  if (!points_.contains(name)) {
    Use(Store::Item::kPoint, key);
    const auto timer = record_.timers().find(name);
    const bool cut = timer != record_.timers().end() && timer->second.has_cutoff();
    points_.try_emplace(name, store_, experiment, stop, *GetCode(experiment.code()),
                        cut ? std::optional(timer->second.cutoff()) : std::nullopt);
  }
  PointRun& point = points_.at(name);
  point.FoldStoredBlocks();
  std::optional<double> time_left;
  if (stop.has_time() && !point.state().done()) {
    const uint64_t frames = point.state().tally.frames;
    // A point is never cut off before its first block.
    if (Cutoff(name, frames > 0 ? SecondsOf(stop.time()) : HUGE_VAL, frames)) point.EndByTime();
    time_left = std::max(0.0, SecondsOf(stop.time()) - Elapsed(name));
  }
  point.Forecast(time_left);
  if (std::ranges::count(asked_points_, name) == 0) asked_points_.push_back(name);
  return point;
}

const PointState& JobRun::Simulate(const v1::Experiment& experiment, const v1::StopRule& stop) {
  PointRun& point = AskForPoint(experiment, stop);
  point.set_first_failure(failures_.Add(point));
  return point.state();
}

const PointState& JobRun::Probe(const v1::Experiment& experiment, const v1::StopRule& stop) {
  return AskForPoint(experiment, stop).state();
}

uint32_t JobRun::ListFailures(const v1::Experiment& experiment,
                              std::span<const v1::FailedFrame> failures) {
  return failures_.Add(experiment, failures);
}

std::optional<uint64_t> JobRun::Cutoff(const std::string& key, double seconds, uint64_t progress) {
  v1::JobRecord::Timer& timer = (*record_.mutable_timers())[key];
  if (timer.has_cutoff()) return timer.cutoff();
  if (timer.seconds() < seconds) {
    running_timers_.insert(key);
    return std::nullopt;
  }
  timer.set_cutoff(progress);
  cutoff_unsaved_ = true;
  return progress;
}

double JobRun::Elapsed(const std::string& key) const {
  const auto timer = record_.timers().find(key);
  return timer == record_.timers().end() ? 0 : timer->second.seconds();
}

std::shared_ptr<const Code> JobRun::GetCode(const std::string& hash) {
  std::shared_ptr<const Code>& code = codes_[hash];
  if (!code) code = std::make_shared<const Code>(CodeFromBlob(store_.GetBlob(hash)));
  return code;
}

}  // namespace subfloor
