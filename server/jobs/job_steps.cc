#include "server/jobs/job_steps.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/wire/messages/duration.h"

namespace subfloor {
namespace {

constexpr const char* kWholeJob = "job";
constexpr double kUsualSeconds = 300;

}  // namespace

JobSteps::JobSteps(JobContext& context, v1::Job& job, const google::protobuf::Duration* limit,
                   const google::protobuf::Duration* work)
    : context_(context), job_(job) {
  if (work != nullptr) work_ = SecondsOf(*work);
  if (limit == nullptr) return;
  limit_ = SecondsOf(*limit);
  context.Cutoff(kWholeJob, HUGE_VAL, 0);
}

// The steps are sized for five minutes on two cores. The bounds keep each of them from vanishing or
// from outgrowing memory. A code of under 4,000 edges has few sets, and needs less.
double JobSteps::effort() const {
  if (!limit_ && !work_) return usual_effort();
  return std::clamp(planned_seconds() / kUsualSeconds, 0.005, 8.0);
}

double JobSteps::usual_effort() const {
  if (usual_effort_) return *usual_effort_;
  return std::clamp(context_.GetCode(spec().code().hash())->edges() / 4000.0, 0.1, 1.0);
}

double JobSteps::planned_seconds() const {
  if (!limit_ && !work_) return kUsualSeconds * usual_effort();
  return std::min(limit_.value_or(HUGE_VAL), work_.value_or(HUGE_VAL) / 2);
}

std::optional<uint64_t> JobSteps::Cutoff(const std::string& key, double deadline, uint64_t progress,
                                         bool finished) {
  if (!limit_) return std::nullopt;
  const bool due = !finished && SecondsUntil(deadline) == 0;
  return context_.Cutoff(key, due ? 0 : HUGE_VAL, progress);
}

bool JobSteps::GivesUp(const std::string& key, const std::function<bool()>& step) {
  // A job is to end within twice its limit, or five seconds past it. What follows needs time too.
  constexpr double kLeastGraceSeconds = 2;
  return GivesUp(key, 1 + std::max(0.5, kLeastGraceSeconds / limit_.value_or(1)), step);
}

bool JobSteps::GivesUp(const std::string& key, double deadline, const std::function<bool()>& step) {
  const std::string timer = key + "/given-up";
  if (Cutoff(timer, deadline, 0, true)) return true;
  if (step() || !Cutoff(timer, deadline, 0, false)) return false;
  context_.Withdraw();
  return true;
}

double JobSteps::FractionAtStart(const std::string& key) {
  return limit_ ? AtStart(key + "/start", context_.Elapsed(kWholeJob) / *limit_) : 0;
}

double JobSteps::AtStart(const std::string& key, double value) {
  const auto thousandths = static_cast<uint64_t>(1000 * std::min(value, 1e15));
  return static_cast<double>(context_.Cutoff(key, 0, thousandths).value_or(thousandths)) / 1000;
}

double JobSteps::SecondsUntil(double deadline) const {
  return limit_ ? std::max(0.0, deadline * *limit_ - context_.Elapsed(kWholeJob)) : HUGE_VAL;
}

std::vector<const v1::TaskResult*> JobSteps::RunAll(const std::vector<v1::TaskSpec>& tasks,
                                                    const std::string& stage) {
  std::vector<const v1::TaskResult*> results;
  size_t done = 0;
  double thread_seconds = 0;
  for (size_t i = 0; i < tasks.size(); ++i) {
    const v1::TaskResult* result = context_.Run(tasks[i]);
    if (result == nullptr) continue;
    if (results.size() == i) results.push_back(result);
    thread_seconds += result->seconds();
    ++done;
  }
  v1::Progress& progress = Announce(
      tasks.size() > 1 ? absl::StrFormat("%s, %d of %d tasks", stage, done, tasks.size()) : stage);
  if (done > 0) {
    const auto left = static_cast<double>(tasks.size() - done);
    progress.set_seconds_left(thread_seconds / static_cast<double>(done) *
                              std::ceil(left / context_.threads()));
  }
  return results;
}

JobSteps::Batch JobSteps::RunUntil(const std::string& key, double deadline,
                                   const std::vector<v1::TaskSpec>& tasks, const std::string& stage,
                                   size_t at_least,
                                   const std::function<bool(const v1::TaskResult&)>& settles) {
  Batch batch{RunAll(tasks, stage)};
  batch.finished = batch.results.size() == tasks.size();
  for (size_t i = 0; settles && i < batch.results.size(); ++i) {
    if (!settles(*batch.results[i])) continue;
    batch.results.resize(i + 1);
    batch.finished = true;
  }
  const size_t done = batch.results.size();
  if (const std::optional<uint64_t> cut =
          Cutoff(key, deadline, done, batch.finished || done < at_least)) {
    // A stored cutoff may count tasks that a changed driver has yet to run. It waits for those.
    const size_t counted = std::min<uint64_t>(*cut, tasks.size());
    if (counted <= done) {
      batch.results.resize(counted);
      batch.finished = false;
      batch.out_of_time = true;
    }
  }
  if (batch.ended()) context_.Withdraw();
  return batch;
}

v1::Progress& JobSteps::Announce(const std::string& stage) {
  job_.clear_progress();
  job_.mutable_progress()->set_stage(heading_.empty() ? stage : heading_ + ": " + stage);
  return *job_.mutable_progress();
}

}  // namespace subfloor
