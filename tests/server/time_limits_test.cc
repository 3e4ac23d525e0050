// What a job does when its time is short, on a clock that the test moves.

#include "tests/server/bench.h"

namespace subfloor {
namespace {

v1::Job FinishedJob(Bench& bench, const std::string& yaml) {
  const std::string id = bench.Submit(yaml);
  bench.Finish(id);
  return bench.scheduler->Get(id);
}

// The tasks that `hangs` picks are leased and never end. The others take a hundredth of a second.
v1::Job WithHangingTasks(Bench& bench, const std::string& yaml,
                         const std::function<bool(const v1::TaskSpec&)>& hangs) {
  const std::string id = bench.Submit(yaml);
  for (v1::LeaseIds hung; bench.Running(id) && bench.now < 60; bench.scheduler->Tick()) {
    const v1::Lease lease = bench.Lease("worker");
    if (lease.id() != 0 && hangs(lease.task())) {
      hung.add_ids(lease.id());
    } else if (const auto report = bench.Do(lease, 0.01)) {
      bench.scheduler->Report(*report);
    }
    bench.scheduler->Heartbeat(hung);
    bench.now += 0.01;
  }
  return bench.scheduler->Get(id);
}

TEST(TimeLimit, LabelsAreKeptHoweverShortItIs) {
  Bench bench;
  bench.seconds_in_task = 0.002;
  const v1::Job job = FinishedJob(
      bench,
      "{code: 'array:p=11,gamma=3,q=4', optimize: {channel: {ebn0: 8}, stop: {time: 0.01s}}}");
  ASSERT_FALSE(job.optimize().rounds().empty());
  EXPECT_GT(job.optimize().rounds(0).edges_changed(), 0);
}

TEST(TimeLimit, NoStepKeepsAJobFiveSecondsPastIt) {
  using Task = v1::TaskSpec;
  const std::string floor = "channel: {ebn0: 7}, decoder: {iterations: 5}, ";
  const std::string estimate = "{code: tanner155, estimate: {" + floor + "time: 0.1s}}";
  const std::string optimize = ", optimize: {" + floor + "rounds: 1, stop: {time: 0.1s}}}";
  const std::vector<std::pair<std::string, Task::KindCase>> cases = {
      {estimate, Task::kSymmetry},
      {estimate, Task::kImpulse},
      {estimate, Task::kList},
      {estimate, Task::kTrials},
      {"{code: 'qc:gamma=3,kappa=5,z=7'" + optimize, Task::kGraph},
      {"{code: 'qc:gamma=3,kappa=5,z=7'" + optimize, Task::kImpulse},
      {"{code: 'array:p=5,gamma=3,q=4'" + optimize, Task::kTrials},
      {"{code: 'array:p=5,gamma=3,q=4'" + optimize, Task::kAnneal}};
  for (const auto& [yaml, kind] : cases) {
    SCOPED_TRACE(yaml + " without tasks of kind " + std::to_string(kind));
    Bench bench;
    const v1::Job job = WithHangingTasks(
        bench, yaml, [slow = kind](const Task& task) { return task.kind_case() == slow; });
    ASSERT_EQ(job.state(), v1::Job::DONE) << job.error();
    EXPECT_LT(bench.now, 5.1);
    if (job.has_optimize()) {
      EXPECT_EQ(job.optimize().unchanged(), v1::OptimizeResult::OUT_OF_TIME);
      continue;
    }
    const v1::Point& point = job.estimate().points(0);
    EXPECT_FALSE(point.estimated());
    EXPECT_EQ(point.ending(), v1::Point::TIME);
    EXPECT_GT(point.fer_high(), 3.0 / static_cast<double>(point.frames()));
  }
}

TEST(TimeLimit, EndsTheSearchForTheWaterfall) {
  Bench bench;
  const v1::Job job = WithHangingTasks(
      bench, "{code: tanner155, estimate: {down_to: 1e-2, time: 0.5s}}",
      [](const v1::TaskSpec& task) {
        return task.has_simulate() && task.simulate().experiment().channel().ebn0() < 4;
      });
  ASSERT_EQ(job.state(), v1::Job::DONE) << job.error();
  EXPECT_LT(bench.now, 5.5);
  EXPECT_EQ(job.estimate().points(0).ebn0(), 4);
}

TEST(TimeLimit, ALiftThatFindsNothingSaysSo) {
  Bench bench;
  const v1::Job job = WithHangingTasks(
      bench, "{design: {kind: lift, gamma: 4, kappa: 30, girth: 12, time: 2s}}",
      [](const v1::TaskSpec& task) { return task.design().step() == v1::DesignTask::SEARCH; });
  EXPECT_LT(bench.now, 7);
  EXPECT_NE(job.error().find("within the time limit"), std::string::npos) << job.error();
}

}  // namespace
}  // namespace subfloor
