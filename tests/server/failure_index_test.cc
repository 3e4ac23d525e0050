#include "tests/server/bench.h"

#include "common/wire/tally.h"
#include "server/jobs/job_steps.h"

namespace subfloor {
namespace {

const std::string kSampledCurve = R"({code: 'array:p=5,gamma=3', estimate: {channel: {ebn0: [3, 9]},
    decoder: {iterations: 10}, max_a: 4, impulses: 200, precision: 0.5, trials: 4000}})";

// Each failure is asked for alone, and so comes with its input.
std::vector<std::string> EachFailure(Bench& bench, const std::string& id) {
  std::vector<std::string> failures(bench.scheduler->Failures(id, 0, 1).total());
  for (uint32_t number = 0; number < failures.size(); ++number)
    failures[number] = bench.scheduler->Failures(id, number, 1).failures(0).DebugString();
  return failures;
}

// Today's driver, with other noise in everything that it asks for.
bool DriveWithAnotherSeed(JobContext& context, v1::Job& job) {
  job.mutable_spec()->set_seed(77);
  return DriveJob(context, job);
}

TEST(FailureIndex, AFinishedJobKeepsItsFailuresWhenItsDriverChanges) {
  Bench bench;
  const std::string id = bench.Submit(kSampledCurve);
  const std::string figures = bench.Finish(id);
  const std::vector<std::string> failures = EachFailure(bench, id);
  ASSERT_NE(failures.front().find("frame: "), std::string::npos);
  ASSERT_NE(failures.back().find("input: "), std::string::npos);

  bench.driver = DriveWithAnotherSeed;
  bench.Restart();
  EXPECT_EQ(bench.Finish(bench.Submit(kSampledCurve)), figures);
  EXPECT_EQ(EachFailure(bench, id), failures);

  Bench changed;
  changed.driver = DriveWithAnotherSeed;
  changed.Finish(changed.Submit(kSampledCurve));
  EXPECT_NE(EachFailure(changed, id), failures);
}

TEST(FailureIndex, FitsTheStoredResultAfterEveryCrash) {
  Bench bench;
  const std::string id = bench.Submit(kSampledCurve);
  int rows_checked = 0;
  while (bench.Running(id)) {
    bench.scheduler->Report(*bench.Work());
    bench.Pass(2);
    // Another scheduler sees only what the store has, as one does after a crash.
    Scheduler after_crash(*bench.store);
    const v1::Job job = after_crash.Get(id);
    for (const v1::Point& point : job.estimate().points()) {
      for (const v1::ProfileRow& row : point.profile()) {
        if (!row.has_first_failure()) continue;
        const v1::FailureList list = after_crash.Failures(id, row.first_failure(), 1);
        ASSERT_EQ(list.failures_size(), 1);
        EXPECT_EQ(ClassOf(list.failures(0).failed().set_class()), ClassOf(row));
        EXPECT_EQ(list.failures(0).experiment().channel().ebn0(), point.ebn0());
        ++rows_checked;
      }
    }
  }
  EXPECT_GT(rows_checked, 100);
}

TEST(FailureIndex, GoesWithItsJob) {
  Bench bench;
  const std::string id = bench.Submit(kSampledCurve);
  bench.Finish(id);
  bench.scheduler->Delete(id);
  std::vector<std::string> keys;
  bench.store->Export([&](const std::string& key, const std::string&) { keys.push_back(key); });
  EXPECT_EQ(keys, std::vector<std::string>{"format"});
}

TEST(JobSteps, AStoredCutoffWaitsForTasksThatAChangedDriverAsksFor) {
  Bench bench;
  uint64_t first_seed = 0;
  std::vector<const v1::TaskResult*> counted;
  bench.driver = [&](JobContext& context, v1::Job& job) {
    std::vector<v1::TaskSpec> tasks(5);
    for (uint64_t seed = first_seed; v1::TaskSpec & task : tasks) {
      task.mutable_label()->set_code(job.spec().code().hash());
      task.mutable_label()->set_q(4);
      task.mutable_label()->set_seed(seed++);
    }
    JobSteps steps(context, job, &job.spec().sets().time());
    const JobSteps::Batch batch = steps.RunUntil("labels", 1, tasks, "labelling");
    counted = batch.results;
    return first_seed > 0 && batch.ended();
  };
  const std::string id = bench.Submit("{code: tanner155, sets: {time: 1s}}");
  for (int task = 0; task < 2; ++task) bench.scheduler->Report(*bench.Work());
  bench.Lease("slow");
  bench.Pass(2);
  ASSERT_EQ(counted.size(), 2);

  first_seed = 100;
  bench.Restart();
  ASSERT_TRUE(bench.Running(id));
  bench.Finish(id);
  EXPECT_EQ(counted.size(), 2);
  EXPECT_EQ(bench.tasks_done, 4);
}

}  // namespace
}  // namespace subfloor
