#include <algorithm>

#include "absl/strings/str_format.h"
#include "server/jobs/design/design.h"
#include "server/jobs/job_steps.h"

namespace subfloor {
namespace {

// The rest of the job's time is for expanding and checking the code.
constexpr double kSearched = 0.9;
// The coordinator holds the tasks of a batch in memory.
constexpr uint64_t kLargestBatch = 1024;
// Without a time limit, an exhaustive search with more parts than this is only begun.
constexpr uint64_t kUsualParts = 128;

// One stage of a design: its restarts, then its proof, and with time left over, more restarts. The
// workers know what the stages mean.
class StageRun {
 public:
  StageRun(JobSteps& steps, v1::DesignTask task, const v1::DesignOutcome::Stage& stage,
           double deadline)
      : steps_(steps),
        spec_(steps.spec().design()),
        task_(std::move(task)),
        stage_(stage),
        deadline_(deadline) {}

  // Returns whether it has ended.
  bool Run() {
    const bool counted = spec_.has_restarts() && stage_.open_ended();
    if (!RunParts(v1::DesignTask::SEARCH, 0, counted ? spec_.restarts() : stage_.restarts()))
      return false;
    const v1::DesignResult start = task_.base();
    *task_.mutable_base() = best_->design();
    const bool patient = steps_.limit() || spec_.method() == v1::DesignSpec::EXACT;
    const uint64_t parts = patient ? stage_.shares() : std::min(stage_.shares(), kUsualParts);
    if (!RunParts(v1::DesignTask::PROVE, 0, parts)) return false;
    proved_ = stage_.shares() > 0 && parts_done_ == stage_.shares();
    if (proved_ || counted || !steps_.limit() || !stage_.open_ended()) return true;
    *task_.mutable_base() = start;
    return RunParts(v1::DesignTask::SEARCH, restarts_, UINT64_MAX);
  }

  bool has_design() const { return best_ != nullptr; }

  // Writes the best so far over `result`.
  void Report(v1::DesignResult& result) const {
    if (best_ == nullptr) return;
    result = best_->design();
    v1::DesignResult::Stage& report = *result.add_stages();
    report.set_name(stage_.name());
    report.set_best(best_->summary());
    report.set_optimal(proved_ || best_->optimal());
    report.set_restarts(restarts_);
  }

 private:
  bool Settled() const {
    return out_of_time_ || (best_ != nullptr && (best_->optimal() || best_->enough()));
  }

  // Returns false while it waits.
  bool RunParts(v1::DesignTask::Step step, uint64_t first, uint64_t end) {
    for (bool gave_up = false; first < end && !Settled() && !gave_up;) {
      uint64_t count = std::min({end - first, end == UINT64_MAX ? first + 8 : end, kLargestBatch});
      if (stage_.cumulative()) {
        count = std::min(count, 2 + first / 16 * 2);
        if (best_ != nullptr) *task_.mutable_base() = best_->design();
      }
      const std::string key =
          absl::StrFormat("stage/%d/step/%d/from/%d", task_.stage(), step, first);
      JobSteps::Batch latest;
      const JobSteps::Batch* ended = steps_.context().RememberWhenDone(key, [&] {
        latest = RunBatch(key, step, first, count);
        return latest.ended() ? std::optional(latest) : std::nullopt;
      });
      for (const v1::TaskResult* result : (ended != nullptr ? *ended : latest).results) {
        Consider(result->design());
        gave_up = result->design().gave_up();
        (step == v1::DesignTask::SEARCH ? restarts_ : parts_done_) += gave_up ? 0 : 1;
      }
      if (ended == nullptr) return false;
      out_of_time_ = ended->out_of_time;
      first += count;
    }
    return true;
  }

  JobSteps::Batch RunBatch(const std::string& key, v1::DesignTask::Step step, uint64_t first,
                           uint64_t count) {
    std::vector<v1::TaskSpec> tasks(count);
    for (uint64_t i = 0; i < count; ++i) {
      v1::DesignTask& task = *tasks[i].mutable_design() = task_;
      task.set_step(step);
      task.set_part(first + i);
    }
    const auto settles = [](const v1::TaskResult& result) {
      return result.design().optimal() || result.design().enough() || result.design().gave_up();
    };
    const std::string doing = step == v1::DesignTask::SEARCH ? "searching" : "trying all";
    return steps_.RunUntil(key, deadline_, tasks, stage_.name() + ": " + doing,
                           best_ == nullptr ? 1 : 0, settles);
  }

  void Consider(const v1::DesignOutcome& outcome) {
    if (!outcome.has_design()) return;
    if (best_ == nullptr || std::ranges::lexicographical_compare(outcome.cost(), best_->cost()))
      best_ = &outcome;
  }

  JobSteps& steps_;
  const v1::DesignSpec& spec_;
  v1::DesignTask task_;
  const v1::DesignOutcome::Stage& stage_;
  double deadline_;
  const v1::DesignOutcome* best_ = nullptr;
  uint64_t restarts_ = 0;
  uint64_t parts_done_ = 0;
  bool proved_ = false;
  bool out_of_time_ = false;
};

bool Design(JobSteps& steps, bool builds, v1::DesignResult& result) {
  v1::DesignTask task;
  *task.mutable_spec() = steps.spec().design();
  task.mutable_spec()->clear_time();
  task.mutable_spec()->clear_restarts();
  const auto run = [&](v1::DesignTask::Step step, const char* stage) {
    v1::TaskSpec spec;
    (*spec.mutable_design() = task).set_step(step);
    const std::vector<const v1::TaskResult*> results = steps.RunAll({spec}, stage);
    return results.empty() ? nullptr : &results[0]->design();
  };
  const v1::DesignOutcome* plan = run(v1::DesignTask::PLAN, "planning");
  if (plan == nullptr) return false;
  *task.mutable_base() = result = plan->design();
  task.set_seed(steps.spec().seed());
  for (int i = 0; i < plan->stages_size(); ++i) {
    task.set_stage(i);
    const bool sized = plan->stages(i).sized();
    if (sized) task.set_seconds(steps.limit().value_or(0));
    StageRun stage(steps, task, plan->stages(i), kSearched * (i + 1) / plan->stages_size());
    bool ended = false;
    const auto search = [&] { return (ended = stage.Run()) || stage.has_design(); };
    if (!sized) search();
    if (sized && steps.GivesUp(absl::StrFormat("stage/%d", i), search)) ended = true;
    stage.Report(result);
    if (!ended) return false;
    *task.mutable_base() = result;
  }
  if (!builds) return true;
  const v1::DesignOutcome* built = run(v1::DesignTask::BUILD, "checking the expanded matrix");
  if (built == nullptr) return false;
  result = built->design();
  result.set_optimal(!result.stages().empty() &&
                     std::ranges::all_of(result.stages(), &v1::DesignResult::Stage::optimal));
  return true;
}

bool DriveStages(JobContext& context, v1::Job& job, bool builds) {
  const v1::DesignSpec& spec = job.spec().design();
  JobSteps steps(context, job, spec.has_time() ? &spec.time() : nullptr);
  v1::DesignResult& result = *job.mutable_design();
  const bool done = Design(steps, builds, result);
  result.set_job_id(job.id());
  if (!done && !result.stages().empty())
    *job.mutable_progress()->mutable_stage() += "; best so far " + result.stages().rbegin()->best();
  return done;
}

}  // namespace

bool DriveDesign(JobContext& context, v1::Job& job) { return DriveStages(context, job, true); }

bool SearchDesign(JobContext& context, v1::Job& job) { return DriveStages(context, job, false); }

}  // namespace subfloor
