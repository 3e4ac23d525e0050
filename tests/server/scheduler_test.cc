#include "tests/server/bench.h"

#include <rocksdb/db.h>

#include "common/seeded_random.h"
#include "tests/expectations.h"

namespace subfloor {
namespace {

const std::string kOptimize = R"({code: 'array:p=11,gamma=3,q=4', optimize: {
    channel: {kind: nlm, wear: 10}, stop: {errors: 40}, measure: simulation}})";
const std::string kSets = "{code: tanner155, sets: {max_a: 8}}";
const std::string kEstimate = R"({code: 'array:p=7,gamma=3', estimate: {channel: {ebn0: 7},
    decoder: {algorithm: min-sum, fixed: 4.2}, max_a: 4, impulses: 200, trials: 4000}})";

std::string Undisturbed(const std::string& job) {
  Bench bench;
  return bench.Finish(bench.Submit(job));
}

// Many workers of very different speeds, which lose tasks and report late or twice, and crashes.
std::string Disturbed(const std::string& job, uint64_t seed) {
  SeededRandom random(seed);
  Bench bench;
  const std::string id = bench.Submit(job);
  std::vector<v1::TaskReport> held;
  for (int step = 0; step < 300 && bench.Running(id); ++step) {
    const int dice = random.Below(40);
    if (dice == 0) {
      bench.Restart();
    } else if (dice == 1) {
      bench.Pass(Bench::kLease + 1);
    } else if (dice < 20 || held.empty()) {
      if (auto report = bench.Work(std::pow(10, 1 - random.Below(5)))) held.push_back(*report);
    } else {
      std::swap(held[random.Below(held.size())], held.back());
      bench.scheduler->Report(held.back());
      if (dice > 22) held.pop_back();
    }
    bench.scheduler->Tick();
  }
  return bench.Finish(id);
}

TEST(Scheduler, ResultsDoNotDependOnWorkersOrderOrCrashes) {
  for (const std::string& job :
       {Sweep("errors: 60"), Sweep("frames: 5001"), kOptimize, kSets, kEstimate}) {
    const std::string expected = Undisturbed(job);
    for (uint64_t seed = 0; seed < 2; ++seed) EXPECT_EQ(Disturbed(job, seed), expected) << seed;
  }
}

TEST(Scheduler, StoredWorkServesAnyStopRuleAndChangesNoResult) {
  Bench bench;
  bench.Finish(bench.Submit(Sweep("errors: 40")));
  EXPECT_EQ(bench.Finish(bench.Submit(Sweep("errors: 80"))), Undisturbed(Sweep("errors: 80")));
  const int tasks = bench.tasks_done;
  EXPECT_EQ(bench.Finish(bench.Submit(Sweep("errors: 10"))), Undisturbed(Sweep("errors: 10")));
  EXPECT_EQ(bench.tasks_done, tasks);
}

TEST(Scheduler, ATimeLimitPicksAPrefixThatStays) {
  Bench bench;
  const std::string timed = bench.Submit(Sweep("time: 2s"));
  const std::string figures = bench.Finish(timed);
  const v1::Point point = bench.scheduler->Get(timed).simulate().points(0);
  EXPECT_EQ(point.ending(), v1::Point::TIME);
  const std::string counted = bench.Submit(Sweep("frames: " + std::to_string(point.frames())));
  bench.Finish(counted);
  EXPECT_EQ(bench.scheduler->Get(counted).simulate().points(0).bit_errors(), point.bit_errors());
  bench.Finish(bench.Submit(Sweep("frames: " + std::to_string(point.frames() + 500))));
  bench.Restart();
  EXPECT_EQ(bench.Finish(timed), figures);
}

TEST(Scheduler, AFaultFailsItsOwnJobOnly) {
  Bench bench;
  const std::string doomed = bench.Submit(kOptimize);
  v1::TaskReport report = *bench.Work();
  const std::string other = bench.Submit(Sweep("errors: 10"));
  report.set_fault("out of memory");
  bench.scheduler->Report(report);
  EXPECT_EQ(bench.scheduler->Get(doomed).error(), "a task failed: out of memory");
  EXPECT_EQ(bench.Finish(other), Undisturbed(Sweep("errors: 10")));
}

TEST(Scheduler, DeletingAJobKeepsWhatOthersUse) {
  Bench bench;
  const std::string first = bench.Submit(Sweep("errors: 20"));
  const std::string second = bench.Submit(Sweep("errors: 30"));
  const std::string code = bench.scheduler->Get(first).spec().code().hash();
  EXPECT_TRUE(Refused([&] { bench.scheduler->Delete(first); }, "cancel it first"));
  bench.Finish(first);
  const std::string figures = bench.Finish(second);
  bench.scheduler->Delete(first.substr(0, 6));
  EXPECT_THROW(bench.scheduler->Get(first), NotFound);
  EXPECT_EQ(bench.Finish(second), figures);
  bench.scheduler->Delete(second);
  EXPECT_THROW(bench.store->GetBlob(code), NotFound);
}

TEST(Store, RefusesALaterFormat) {
  Bench bench;
  bench.Close();
  rocksdb::DB* db = nullptr;
  ASSERT_TRUE(rocksdb::DB::Open({}, bench.directory + "/db", &db).ok());
  ASSERT_TRUE(std::unique_ptr<rocksdb::DB>(db)->Put({}, "format", "99").ok());
  EXPECT_TRUE(Refused([&] { bench.Restart(); }, "format '99'"));
}

}  // namespace
}  // namespace subfloor
