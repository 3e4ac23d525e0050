#include "server/upgrade/upgrade.h"

#include <absl/strings/str_format.h>
#include <chrono>

#include "common/wire/code_blob.h"
#include "server/jobs/normalise.h"
#include "server/upgrade/format1/failures.h"

namespace subfloor {

void UpgradeStore(Store& store, const std::function<void(const std::string&)>& report) {
  constexpr std::chrono::seconds kBetweenReports{2};
  if (!store.IsUpgrading()) return;
  std::vector<v1::JobRecord> records = store.FindJobs("");
  std::erase_if(records, [](const v1::JobRecord& record) { return record.has_failures(); });
  auto reported_at = std::chrono::steady_clock::now();
  size_t left = 0;
  std::string cause;
  for (size_t i = 0; i < records.size(); ++i) {
    if (const auto now = std::chrono::steady_clock::now(); now - reported_at > kBetweenReports) {
      report(absl::StrFormat("Upgrading the store to format %d: job %d of %d.",
                             Store::kFormatVersion, i + 1, records.size()));
      reported_at = now;
    }
    try {
      // The last of the disk is kept for deleting jobs.
      store.CheckRoom(0);
      const FailureGroups groups = IndexOldJob(store, records[i]);
      size_t bytes = records[i].ByteSizeLong();
      for (const auto& [place, group] : groups) bytes += group.ByteSizeLong();
      store.CheckRoom(bytes);
      store.PutJob(records[i], groups);
    } catch (const std::runtime_error& error) {
      ++left;
      cause = error.what();
    }
  }
  if (left == 0) return store.EndUpgrade();
  report(absl::StrFormat(
      "%d of the jobs will be upgraded when the store is next opened, and can be used meanwhile. "
      "The cause: %s.",
      left, cause));
}

FailureGroups IndexOldJob(const Store& store, v1::JobRecord& record) {
  FailureGroups groups;
  v1::FailureIndex& index = *record.mutable_failures();
  for (auto& [first, group] : format1::FindFailures(store, record.job())) {
    v1::FailureIndex::Entry& entry = *index.add_groups();
    entry.set_first(first);
    entry.set_count(group.failures_size());
    groups.emplace(index.groups_size() - 1, std::move(group));
  }
  return groups;
}

void TakeUpJob(const Store& store, v1::JobRecord& record) {
  v1::Job& job = *record.mutable_job();
  // Format 1 named the timers of a job's steps by their headings. A plain simulation has only those
  // of its points, whose keys are the same today.
  if (job.spec().has_simulate()) {
    record.mutable_timers()->insert(record.format1_timers().begin(), record.format1_timers().end());
    record.clear_format1_timers();
  }
  const bool revised = job.spec().revision() < JobKindOf(job.spec()).revision;
  if (!revised && record.format1_timers().empty()) return;
  if (revised) {
    NormaliseSpec(*job.mutable_spec(), [&](const std::string& hash) {
      return std::make_shared<const Code>(CodeFromBlob(store.GetBlob(hash)));
    });
  }
  const bool timed = !record.timers().empty() || !record.format1_timers().empty();
  job.set_notice(absl::StrFormat(
      "The job began under an earlier release, and goes on under this release's procedure. It uses "
      "its stored work wherever that fits%s.",
      timed ? ", and its time limit starts again" : ""));
  job.clear_result();
  record.mutable_failures()->Clear();
  record.clear_timers();
  record.clear_format1_timers();
}

}  // namespace subfloor
