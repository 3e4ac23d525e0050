#include "tests/server/bench.h"

#include "common/seeded_random.h"

namespace subfloor {
namespace {

std::string CancelledJob(Bench& bench, int errors) {
  const std::string id = bench.Submit(Sweep("errors: " + std::to_string(errors)));
  return bench.scheduler->SetState(id, v1::Job::CANCELLED).id();
}

TEST(Deletion, FreesATasksBlobOnlyOnceNoReportCanNameIt) {
  Bench bench;
  const std::string running = bench.Submit(Sweep("errors: 10"));
  const v1::Lease lease = bench.Lease("worker");
  const std::string reported = bench.Put("an output");
  const std::string forgotten = bench.Put("an output that no result names");
  bench.scheduler->Delete(CancelledJob(bench, 11));
  EXPECT_TRUE(bench.store->HasBlob(forgotten));

  v1::TaskReport report = *bench.Do(lease);
  report.mutable_result()->add_blobs(reported);
  bench.scheduler->Report(report);
  bench.scheduler->Delete(CancelledJob(bench, 12));
  EXPECT_TRUE(bench.Running(running));
  EXPECT_TRUE(bench.store->HasBlob(reported));
  EXPECT_FALSE(bench.store->HasBlob(forgotten));
}

TEST(Deletion, KeepsACodeThatWasSentForTheNextJobForADay) {
  Bench bench;
  const std::string id = CancelledJob(bench, 10);
  const std::string code = bench.scheduler->PutCode(CodeToBlob(BuildRecipe("tanner155")));
  bench.scheduler->Delete(id);
  EXPECT_TRUE(bench.store->HasBlob(code));
  const std::string later = CancelledJob(bench, 11);
  bench.now += Uploads::kCodeSeconds + 1;
  bench.scheduler->Delete(later);
  EXPECT_FALSE(bench.store->HasBlob(code));
}

TEST(Deletion, OfEveryJobLeavesNoRecord) {
  Bench bench;
  const std::vector<std::string> ids = {
      bench.Submit("{code: tanner155, sets: {max_a: 5}}"), bench.Submit(Sweep("errors: 10")),
      bench.Submit("{code: tanner155, sets: {max_a: 6}}"), bench.Submit(Sweep("errors: 20"))};
  for (const std::string& id : ids) bench.Finish(id);
  const std::string figures = bench.Finish(ids.back());
  for (const std::string& id : ids) {
    EXPECT_EQ(bench.Finish(ids.back()), figures);
    bench.scheduler->Delete(id);
  }
  std::vector<std::string> keys;
  bench.store->Export([&](const std::string& key, const std::string&) { keys.push_back(key); });
  EXPECT_EQ(keys, std::vector<std::string>{"format"});
}

// Jobs whose records lie mixed in many tables, over restarts, against a plain map.
TEST(Deletion, GivesTheSpaceBackAndChangesNoOtherRecord) {
  constexpr size_t kBlobBytes = 200'000;
  SeededRandom random(1);
  Bench bench;
  std::map<std::string, std::map<std::string, std::string>> blobs;
  for (int round = 0; round < 12; ++round) {
    for (int i = 0; i < 15; ++i) {
      const std::string job = "job" + std::to_string(random.Below(4));
      std::string bytes(kBlobBytes, '\0');
      for (char& byte : bytes) byte = static_cast<char>(random.Below(256));
      const std::string hash = bench.store->PutBlob(bytes);
      bench.store->MarkUsed(job, Store::Item::kBlob, hash);
      blobs[job][hash] = bytes;
    }
    bench.Restart();
    if (round % 3 != 2) continue;
    const auto gone = blobs.extract("job" + std::to_string(round / 3));
    bench.store->DeleteJob(gone.key(), {}, {});
    bench.store->Reclaim();
    size_t kept = 0;
    for (const auto& [job, own] : blobs) kept += own.size() * kBlobBytes;
    // An open store may be in the middle of a compaction, and hold some records twice.
    bench.Close();
    size_t used = 0;
    for (const auto& file : std::filesystem::directory_iterator(bench.directory + "/db"))
      used += file.file_size();
    EXPECT_LT(used, kept + (1 << 20));
    bench.Restart();
    for (const auto& [hash, bytes] : gone.mapped()) EXPECT_FALSE(bench.store->HasBlob(hash));
    for (const auto& [job, own] : blobs) {
      for (const auto& [hash, bytes] : own) EXPECT_TRUE(bench.store->GetBlob(hash) == bytes);
    }
  }
}

}  // namespace
}  // namespace subfloor
