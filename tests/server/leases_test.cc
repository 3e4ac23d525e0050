#include "tests/server/bench.h"

#include <absl/strings/str_format.h>
#include <functional>

#include "server/store/backup.h"

namespace subfloor {
namespace {

bool StillHeld(Bench& bench, uint64_t lease) {
  v1::LeaseIds held;
  held.add_ids(lease);
  return bench.scheduler->Heartbeat(held).ids().empty();
}

std::string Endless(int seed, int priority = 10) {
  return absl::StrFormat(
      "{code: tanner155, seed: %d, priority: %d, simulate: {channel: {kind: bsc, rber: 0.001}, "
      "stop: {frames: 1e12}}}",
      seed, priority);
}

TEST(Leases, AHeartbeatKeepsOneAndSilenceLosesIt) {
  Bench bench;
  bench.Submit(Sweep("errors: 10"));
  const uint64_t lease = bench.Lease("worker").id();
  for (const double silence : {0.9, 0.9, 1.1}) {
    EXPECT_FALSE(bench.Work());
    bench.Pass(silence * Bench::kLease);
    EXPECT_EQ(StillHeld(bench, lease), silence < 1);
  }
  EXPECT_TRUE(bench.Work());
}

TEST(Leases, OutlastACoordinatorThatStoodStill) {
  Bench bench;
  bench.Submit(Sweep("errors: 10"));
  const uint64_t lease = bench.Lease("worker").id();
  bench.now += 1000;
  bench.scheduler->Tick();
  EXPECT_TRUE(StillHeld(bench, lease));
}

TEST(Leases, ASlowWorkersTaskGoesToAnIdleOneAndCountsOnce) {
  const std::string job =
      "{code: tanner155, simulate: {channel: {kind: bsc, rber: 0.05}, stop: {frames: 128}}}";
  Bench undisturbed;
  Bench bench;
  const std::string id = bench.Submit(job);
  bench.scheduler->Report(*bench.Work());
  const v1::Lease slow = bench.Lease("slow");
  EXPECT_FALSE(bench.Work());
  bench.Pass(3);
  EXPECT_EQ(bench.Lease("slow").id(), 0);
  const v1::Lease second = bench.Lease("quick");
  EXPECT_EQ(second.task().DebugString(), slow.task().DebugString());
  EXPECT_EQ(bench.Lease("third").id(), 0);
  bench.scheduler->Report(*bench.Do(second));
  EXPECT_FALSE(StillHeld(bench, slow.id()));
  bench.scheduler->Report(*bench.Do(slow));
  EXPECT_EQ(bench.Finish(id), undisturbed.Finish(undisturbed.Submit(job)));
}

// Each worker fills its four threads, and dies if one of them has the deadly task.
TEST(Leases, ATaskThatKillsWorkersFailsItsOwnJobOnly) {
  Bench bench;
  const std::string deadly = bench.Submit(Sweep("errors: 10"));
  const std::string innocent = bench.Submit(Endless(1));
  int deaths = 0;
  for (int worker = 0; worker < 100 && bench.Running(deadly); ++worker) {
    std::vector<v1::Lease> held(4);
    for (v1::Lease& lease : held) lease = bench.Lease(std::to_string(worker));
    std::stable_partition(held.begin(), held.end(),
                          [](const v1::Lease& lease) { return !lease.alone(); });
    const auto killer =
        std::ranges::find_if(held, [](const v1::Lease& lease) { return lease.task().has_rank(); });
    const auto spared = killer == held.end() || killer->alone() ? killer : held.begin();
    for (auto lease = held.begin(); lease != spared; ++lease) {
      if (const auto report = bench.Do(*lease)) bench.scheduler->Report(*report);
    }
    deaths += killer != held.end() ? 1 : 0;
    bench.Pass(Bench::kLease + 1);
  }
  EXPECT_EQ(deaths, Leases::kMaxLosses);
  EXPECT_TRUE(bench.scheduler->Get(deadly).error().starts_with(
      "8 workers died while they held the same rank task"));
  EXPECT_TRUE(bench.Running(innocent));
}

TEST(Leases, AWorkerThatComesBackDidNotDieOfItsTask) {
  Bench bench;
  const std::string id = bench.Submit(Sweep("errors: 10"));
  for (int partition = 0; partition < 3 * Leases::kMaxLosses; ++partition) {
    EXPECT_TRUE(bench.Lease("cut off").task().has_rank());
    bench.Pass(Bench::kLease + 1);
  }
  EXPECT_TRUE(bench.Running(id));
}

TEST(Leases, JobsShareTimeByPriorityWhateverTheLengthOfTheirTasks) {
  Bench bench;
  bench.Submit(Endless(1, 30));
  const std::string id = bench.Submit(Endless(2, 50));
  EXPECT_EQ(bench.Submit(Endless(2, 10)), id);
  std::map<uint64_t, double> seconds;
  for (int task = 0; task < 130; ++task) {
    const v1::Lease lease = bench.Lease("worker");
    const uint64_t seed = lease.task().simulate().experiment().seed();
    const double took = seed == 1 ? 100 : 400;
    seconds[seed] += took;
    bench.scheduler->Report(*bench.Do(lease, took));
  }
  EXPECT_NEAR(seconds[1] / seconds[2], 3, 0.3);
}

TEST(Leases, AResultThatDoesNotFitItsTaskIsNeverCounted) {
  using Block = v1::Block;
  for (const auto& spoil : std::vector<std::function<void(Block&)>>{
           [](Block& block) { block.set_frames(block.frames() + 1); },
           [](Block& block) { block.set_frame_errors(0); },
           [](Block& block) { block.set_bit_errors(1 << 30); },
           [](Block& block) {
             block.mutable_profile(0)->set_kind(static_cast<v1::ProfileRow::Kind>(99));
           },
           [](Block& block) { block.mutable_examples(0)->mutable_word()->add_variables(155); }}) {
    Bench bench;
    const std::string id =
        bench.Submit("{code: tanner155, simulate: {channel: {kind: bsc, rber: 0.2}}}");
    v1::TaskReport report = *bench.Work();
    spoil(*report.mutable_result()->mutable_simulate()->mutable_blocks(0));
    bench.scheduler->Report(report);
    const v1::Job job = bench.scheduler->Get(id);
    EXPECT_TRUE(job.error().ends_with("not fit its task")) << job.error();
    EXPECT_TRUE(job.simulate().points().empty());
  }
}

TEST(Leases, AThreadBetweenTwoTasksIsStillAWorker) {
  Bench bench;
  const std::string id = bench.Submit(Endless(1));
  EXPECT_EQ(bench.scheduler->Get(id).progress().worker_threads(), 0);
  bench.scheduler->Report(*bench.Work());
  EXPECT_EQ(bench.scheduler->Get(id).progress().worker_threads(), 1);
  // A long step of the job keeps the thread from asking again.
  bench.now += 30;
  EXPECT_EQ(bench.scheduler->Get(id).progress().worker_threads(), 1);
  bench.scheduler->Tick();
  EXPECT_EQ(bench.scheduler->Get(id).progress().worker_threads(), 1);
  bench.Pass(30);
  EXPECT_EQ(bench.scheduler->Get(id).progress().worker_threads(), 0);
}

TEST(Backup, HoldsTheStoreAsItWasWhenItBegan) {
  Bench bench;
  const std::string large = bench.Put(std::string(3'000'001, 'x'));
  const std::string id = bench.Submit(Sweep("errors: 20"));
  const std::string figures = bench.Finish(id);
  Bench copy;
  copy.Close();
  std::filesystem::remove_all(copy.directory);
  BackupWriter writer(copy.directory);
  SendBackup(*bench.store, [&](const v1::BackupPiece& piece) {
    if (!bench.store->FindJobs(id).empty()) bench.scheduler->Delete(id);
    writer.Add(piece);
  });
  EXPECT_EQ(writer.Finish(), 1);
  copy.Restart();
  EXPECT_EQ(copy.Finish(id), figures);
  EXPECT_EQ(copy.store->GetBlob(large), std::string(3'000'001, 'x'));
}

}  // namespace
}  // namespace subfloor
