#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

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

// Jobs, blobs, task results and blocks of counts in RocksDB; docs/storage.md has the format. Writes
// reach the disk in order, and all have done so when PutJob, DeleteJob or Sync returns. Failures
// throw std::runtime_error. Thread-safe.
class Store {
 public:
  static constexpr int kFormatVersion = 1;
  // Work is refused when the disk has less room than this, which leaves enough to record why, to
  // open the store again and to delete from it.
  static constexpr uint64_t kReserveBytes = 32 << 20;

  // What a job can use, and so keep alive. The value starts the keys of that kind.
  enum class Item : char { kBlob = 'b', kTask = 't', kPoint = 'p' };

  // Creates the store if there is none. Throws InputError for one of a later format.
  explicit Store(const std::string& directory);
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  void PutJob(const v1::JobRecord& record);
  // Those whose ids begin with `prefix`.
  std::vector<v1::JobRecord> FindJobs(const std::string& prefix) const;
  // Also deletes the items that no other job uses.
  void DeleteJob(const std::string& id);
  // Gives the space of deleted jobs back to the disk.
  void Reclaim();
  void MarkUsed(const std::string& job_id, Item item, const std::string& hash);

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
  void CheckRoom(size_t bytes) const;
  void Write(rocksdb::WriteBatch& batch);
  void Put(const std::string& key, const std::string& value);
  std::optional<std::string> Get(const std::string& key) const;
  // The visitor gets keys without the prefix.
  void Scan(const std::string& prefix, const Visitor& visit) const;

  std::string directory_;
  std::mutex sync_mutex_;
  uint64_t synced_ = 0;  // RocksDB's number for the last write that is on disk.
  std::unique_ptr<rocksdb::DB> db_;
};

}  // namespace subfloor
