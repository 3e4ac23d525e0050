#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/mutex.h"
#include "server/store/ballast.h"
#include "subfloor/v1/store.pb.h"
#include "subfloor/v1/task.pb.h"

namespace rocksdb {
class DB;
class Status;
class WriteBatch;
}  // namespace rocksdb

namespace subfloor {

class NotFound : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The frames from `first` up to, but without, `end`.
struct FrameRange {
  uint64_t first = 0;
  uint64_t end = 0;
};

// By their places in a job's FailureIndex.
using FailureGroups = std::map<int, v1::FailureGroup>;

// Jobs, blobs, task results and blocks of counts in RocksDB; docs/storage.md has the format. Writes
// reach the disk in order, and all have done so when PutJob, DeleteJob or Sync returns. Failures
// throw std::runtime_error. Thread-safe.
class Store {
 public:
  static constexpr int kFormatVersion = 2;
  // Work is refused when the disk has less room than this, which leaves enough to record why, to
  // open the store again and to delete from it.
  static constexpr uint64_t kReserveBytes = 32 << 20;
  // Holds 4 GiB of tables open, and is a quarter of the usual limit on files.
  static constexpr int kMaxOpenFiles = 256;

  // What a job can use, and so keep alive. The value starts the keys of that kind.
  enum class Item : char { kBlob = 'b', kTask = 't', kPoint = 'p' };

  // Creates the store if there is none. Throws InputError for one of a later format. One of an
  // earlier format is marked as upgrading, and earlier releases refuse it from then on.
  explicit Store(const std::string& directory);
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  bool IsUpgrading() const;
  void EndUpgrade();

  // Writes the record together with the groups of its index that have changed, all or nothing.
  void PutJob(const v1::JobRecord& record, const FailureGroups& changed = {});
  v1::FailureGroup GetFailureGroup(const std::string& job_id, int place) const;
  // Those whose ids begin with `prefix`.
  std::vector<v1::JobRecord> FindJobs(const std::string& prefix) const;
  // The hashes of the blobs that no job uses.
  std::vector<std::string> UnusedBlobs() const;
  // Also deletes the job's items and the blobs of `unused`, except for those that another job uses
  // and the blobs of `spared`. MarkUsed must not run meanwhile.
  void DeleteJob(const std::string& id, const std::vector<std::string>& unused,
                 const std::set<std::string>& spared);
  // Gives the space of deleted jobs back to the disk, however little room that has. If it must
  // leave some, it throws with the rest of a sentence that says why.
  void Reclaim();
  void MarkUsed(const std::string& job_id, Item item, const std::string& hash);
  std::vector<std::string> UsedBy(const std::string& job_id, Item item) const;

  // Returns the content hash.
  std::string PutBlob(const std::string& bytes);
  bool HasBlob(const std::string& hash) const;
  // Throws NotFound.
  std::string GetBlob(const std::string& hash) const;

  void PutTaskResult(const std::string& hash, const v1::TaskResult& result);
  std::optional<v1::TaskResult> GetTaskResult(const std::string& hash) const;

  // Consecutive blocks from frame `first` on, all or none.
  void PutBlocks(const std::string& point, uint64_t first, const v1::SimulateBlocks& blocks);
  std::optional<v1::Block> GetBlock(const std::string& point, FrameRange range) const;
  bool HasBlock(const std::string& point, FrameRange range) const;
  // In order of their first frames, and then of their ends.
  std::vector<FrameRange> BlocksOf(const std::string& point) const;

  // Throws unless that many bytes of work fit above the reserve.
  void CheckRoom(size_t bytes);
  void Sync();
  uint64_t UsedBytes() const;
  uint64_t FreeBytes() const;

  // Gets a key and its value.
  using Visitor = std::function<void(const std::string&, const std::string&)>;
  // Visits every record as it was when the call began.
  void Export(const Visitor& visit) const { Scan("", visit); }
  void Import(const std::string& key, const std::string& value);

 private:
  void CheckFormat();
  void Check(const rocksdb::Status& status) const;
  void DeleteFailureGroups(const std::string& job_id, int first, rocksdb::WriteBatch& batch) const;
  bool HasRoomToFlush() const;
  void FitToDisk() ABSL_EXCLUSIVE_LOCKS_REQUIRED(space_mutex_);
  void TakeBallastBack(uint64_t spared) const;
  void AllowCompactions(bool allowed) ABSL_EXCLUSIVE_LOCKS_REQUIRED(space_mutex_);
  bool IsUsed(const std::string& item_key, const std::string& except_by) const;
  void Write(rocksdb::WriteBatch& batch, bool sync = false);
  void Put(const std::string& key, const std::string& value);
  std::optional<std::string> Get(const std::string& key) const;
  // The visitor gets keys without the prefix.
  void Scan(const std::string& prefix, const Visitor& visit) const;

  std::string directory_;
  Ballast ballast_;
  std::atomic<uint64_t> written_since_fit_ = 0;
  Mutex space_mutex_;  // Held while compactions are switched, and throughout Reclaim.
  bool compacting_ ABSL_GUARDED_BY(space_mutex_) = false;
  Mutex sync_mutex_;
  // RocksDB's number for the last write that is on disk.
  uint64_t synced_ ABSL_GUARDED_BY(sync_mutex_) = 0;
  std::unique_ptr<rocksdb::DB> db_;
};

}  // namespace subfloor
