#include "server/store/store.h"

#include <rocksdb/db.h>
#include <rocksdb/listener.h>
#include <rocksdb/write_batch.h>
#include <filesystem>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/warnings.h"
#include "server/store/reclaim.h"
#include "server/store/warning_log.h"

namespace subfloor {
namespace {

constexpr const char* kFormatKey = "format";
constexpr const char* kUpgradingKey = "upgrading";

// Half the reserve, so that a full disk has room to flush the writes or to rewrite a table.
constexpr uint64_t kTableBytes = Store::kReserveBytes / 2;
// A compaction merges a table with about ten of the next level, and needs room for them all.
constexpr uint64_t kCompactionBytes = 16 * kTableBytes;
// The free space is looked at closely each time this much has been written.
constexpr uint64_t kFitEveryBytes = 1 << 20;
// What RocksDB writes to open even an empty store: a log, a manifest and its options.
constexpr uint64_t kOpeningBytes = 256 << 10;
// RocksDB is not asked to write into the last of the disk. Debian builds it with assertions, and
// one of them ends the process after a write has failed.
constexpr uint64_t kLastBytes = 64 << 10;

// A deletion writes its record and the options before it needs the room for a flush, and each
// opening leaves a little behind.
uint64_t BallastFor(uint64_t used) {
  return std::min(used + 4 * kOpeningBytes, Store::kReserveBytes);
}

// The size of the files in `directory` whose names have this ending.
uint64_t BytesOfFiles(const std::string& directory, std::string_view ending) {
  uint64_t total = 0;
  std::error_code gone;
  for (const auto& file : std::filesystem::directory_iterator(directory, gone)) {
    const uint64_t size = file.file_size(gone);
    if (!gone && file.path().native().ends_with(ending)) total += size;
  }
  return total;
}

// RocksDB's own recovery from a full disk looks every 5 s for more room than a deletion needs, and
// refuses to be told to resume meanwhile.
class NoAutomaticRecovery final : public rocksdb::EventListener {
  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/, rocksdb::Status /*error*/,
                            bool* automatic) override {
    *automatic = false;
  }
};

std::string DiskFull(const std::string& directory) {
  return "the disk that holds " + directory +
         " is full; stored work is safe, so free some space or delete other jobs, and resume the "
         "job";
}

std::string ItemKey(Store::Item item, const std::string& hash) {
  return absl::StrFormat("%c/%s", static_cast<char>(item), hash);
}

std::string BlockKey(const std::string& point, FrameRange range) {
  return absl::StrFormat("%s/%016x/%016x", ItemKey(Store::Item::kPoint, point), range.first,
                         range.end);
}

std::string JobKey(const std::string& id) { return "j/" + id; }
std::string GroupKey(const std::string& job_id, int place) {
  return absl::StrFormat("f/%s/%08x", job_id, place);
}
std::string UsesPrefix(const std::string& job_id) { return "r/" + job_id + "/"; }
std::string UsersPrefix(const std::string& item_key) { return "u/" + item_key + "/"; }

template <typename Message>
std::optional<Message> Parsed(const std::optional<std::string>& bytes) {
  if (!bytes) return std::nullopt;
  Message message;
  if (!message.ParseFromString(*bytes)) {
    throw std::runtime_error("the store holds a damaged " + message.GetTypeName());
  }
  return message;
}

}  // namespace

Store::Store(const std::string& directory)
    : directory_(directory), ballast_(directory + "/ballast") {
  // Opening writes the last run's log into a table.
  if (FreeBytes() < std::min(UsedBytes() + kOpeningBytes, kReserveBytes)) ballast_.Release();
  if (FreeBytes() < kOpeningBytes) throw std::runtime_error(DiskFull(directory_));
  compacting_ = FreeBytes() >= kReserveBytes + std::min(UsedBytes(), kCompactionBytes);
  rocksdb::Options options;
  options.create_if_missing = true;
  options.info_log = WarningLog(directory + "/db/LOG");
  options.max_open_files = kMaxOpenFiles;
  // Levels of small tables keep each compaction small, where the universal style would at times
  // need room for a second copy of the store. The first level is small enough to be merged within
  // a short command.
  options.write_buffer_size = kTableBytes;
  options.target_file_size_base = kTableBytes;
  options.max_bytes_for_level_base = 2 * kTableBytes;
  options.max_compaction_bytes = kCompactionBytes;
  options.disable_auto_compactions = !compacting_;
  options.compaction_filter_factory = DeletedRecordFilter(db_);
  options.listeners.push_back(std::make_shared<NoAutomaticRecovery>());
  options.avoid_flush_during_recovery = !HasRoomToFlush();
  options.allow_fallocate = false;
  rocksdb::DB* db = nullptr;
  Check(rocksdb::DB::Open(options, directory + "/db", &db));
  db_.reset(db);
  CheckFormat();
  const MutexLock lock(space_mutex_);
  FitToDisk();
}

Store::~Store() {
  db_.reset();
  TakeBallastBack(0);
}

void Store::CheckFormat() {
  const std::string ours = std::to_string(kFormatVersion);
  const std::optional<std::string> found = Get(kFormatKey);
  if (found == ours) return;
  if (found == "1") {
    rocksdb::WriteBatch batch;
    Check(batch.Put(kFormatKey, ours));
    Check(batch.Put(kUpgradingKey, ""));
    return Write(batch, true);
  }
  if (found) {
    Refuse("%s: the store has format %s and this Subfloor reads format %s; use a later release",
           directory_, Quote(*found), ours);
  }
  const std::unique_ptr<rocksdb::Iterator> any(db_->NewIterator({}));
  any->SeekToFirst();
  if (any->Valid()) Refuse("%s: holds a database that is not a Subfloor store", directory_);
  Put(kFormatKey, ours);
}

bool Store::IsUpgrading() const { return Get(kUpgradingKey).has_value(); }

void Store::EndUpgrade() {
  rocksdb::WriteBatch batch;
  Check(batch.Delete(kUpgradingKey));
  Write(batch);
}

void Store::PutJob(const v1::JobRecord& record, const FailureGroups& changed) {
  const std::string& id = record.job().id();
  rocksdb::WriteBatch batch;
  Check(batch.Put(JobKey(id), record.SerializeAsString()));
  for (const auto& [place, group] : changed)
    Check(batch.Put(GroupKey(id, place), group.SerializeAsString()));
  DeleteFailureGroups(id, record.failures().groups_size(), batch);
  Write(batch);
  Sync();
}

v1::FailureGroup Store::GetFailureGroup(const std::string& job_id, int place) const {
  std::optional<v1::FailureGroup> group = Parsed<v1::FailureGroup>(Get(GroupKey(job_id, place)));
  if (!group) throw std::runtime_error("the store lacks failures of job " + job_id);
  return std::move(*group);
}

void Store::DeleteFailureGroups(const std::string& job_id, int first,
                                rocksdb::WriteBatch& batch) const {
  for (int place = first; Get(GroupKey(job_id, place)); ++place)
    Check(batch.Delete(GroupKey(job_id, place)));
}

std::vector<v1::JobRecord> Store::FindJobs(const std::string& prefix) const {
  std::vector<v1::JobRecord> records;
  Scan(JobKey(prefix), [&](const std::string& /*rest*/, const std::string& value) {
    records.push_back(*Parsed<v1::JobRecord>(value));
    MarkListOnlyEstimates(*records.back().mutable_job());
  });
  return records;
}

bool Store::IsUsed(const std::string& item_key, const std::string& except_by) const {
  bool used = false;
  Scan(UsersPrefix(item_key), [&](const std::string& user, const std::string& /*empty*/) {
    used = used || user != except_by;
  });
  return used;
}

std::vector<std::string> Store::UnusedBlobs() const {
  std::vector<std::string> unused;
  Scan(ItemKey(Item::kBlob, ""), [&](const std::string& hash, const std::string& /*blob*/) {
    if (!IsUsed(ItemKey(Item::kBlob, hash), "")) unused.push_back(hash);
  });
  return unused;
}

void Store::DeleteJob(const std::string& id, const std::vector<std::string>& unused,
                      const std::set<std::string>& spared) {
  rocksdb::WriteBatch batch;
  Check(batch.Delete(JobKey(id)));
  DeleteFailureGroups(id, 0, batch);
  std::set<std::string> items;
  Scan(UsesPrefix(id), [&](const std::string& item, const std::string& /*empty*/) {
    Check(batch.Delete(UsesPrefix(id) + item));
    Check(batch.Delete(UsersPrefix(item) + id));
    items.insert(item);
  });
  for (const std::string& hash : unused) items.insert(ItemKey(Item::kBlob, hash));
  for (const std::string& hash : spared) items.erase(ItemKey(Item::kBlob, hash));
  for (const std::string& item : items) {
    if (IsUsed(item, id)) continue;
    const bool point = item[0] == static_cast<char>(Item::kPoint);
    Check(point ? batch.DeleteRange(item, item + "~") : batch.Delete(item));
  }
  if (FreeBytes() < kReserveBytes) ballast_.Release();
  // On disk before it can be seen, since a Reclaim may be dropping whatever it finds deleted.
  Write(batch, true);
}

void Store::Reclaim() {
  const MutexLock lock(space_mutex_);
  // It is made again afterwards, in the size that then suits the store.
  ballast_.Release();
  AllowCompactions(false);
  // Pausing waits for the compactions that have begun.
  if (db_->PauseBackgroundWork().ok()) Check(db_->ContinueBackgroundWork());
  rocksdb::FlushOptions at_once;
  at_once.allow_write_stall = true;
  rocksdb::Status status = db_->Resume();
  Unreclaimed left;
  const auto rewrite = [&] {
    left = {};
    return RewriteTables(
        *db_, [this] { return FreeBytes(); }, left);
  };
  // What is deleted and is not in a table yet goes when the log is flushed, which needs room too.
  if (status.ok() && !HasRoomToFlush()) status = rewrite();
  if (status.ok()) status = HasRoomToFlush() ? db_->Flush(at_once) : rocksdb::Status::NoSpace();
  if (status.ok()) status = rewrite();
  FitToDisk();
  TakeBallastBack(4 * kOpeningBytes);
  if (!status.ok()) throw std::runtime_error("its space was not given back: " + status.ToString());
  if (left.bytes >> 20 == 0) return;
  throw std::runtime_error(
      absl::StrFormat("%d MiB cannot be given back until the disk has %d MiB free; deleting "
                      "another job tries again",
                      left.bytes >> 20, (left.room_needed >> 20) + 1));
}

void Store::MarkUsed(const std::string& job_id, Item item, const std::string& hash) {
  const std::string key = ItemKey(item, hash);
  if (Get(UsesPrefix(job_id) + key)) return;
  rocksdb::WriteBatch batch;
  Check(batch.Put(UsesPrefix(job_id) + key, ""));
  Check(batch.Put(UsersPrefix(key) + job_id, ""));
  Write(batch);
}

std::vector<std::string> Store::UsedBy(const std::string& job_id, Item item) const {
  std::vector<std::string> hashes;
  Scan(UsesPrefix(job_id) + ItemKey(item, ""),
       [&](const std::string& hash, const std::string& /*empty*/) { hashes.push_back(hash); });
  return hashes;
}

std::string Store::PutBlob(const std::string& bytes) {
  std::string hash = HashOf(bytes);
  if (!HasBlob(hash)) Import(ItemKey(Item::kBlob, hash), bytes);
  return hash;
}

bool Store::HasBlob(const std::string& hash) const {
  return Get(ItemKey(Item::kBlob, hash)).has_value();
}

std::string Store::GetBlob(const std::string& hash) const {
  std::optional<std::string> bytes = Get(ItemKey(Item::kBlob, hash));
  if (!bytes) throw NotFound("the store has nothing with the hash " + Quote(hash));
  return std::move(*bytes);
}

void Store::PutTaskResult(const std::string& hash, const v1::TaskResult& result) {
  Import(ItemKey(Item::kTask, hash), result.SerializeAsString());
}

std::optional<v1::TaskResult> Store::GetTaskResult(const std::string& hash) const {
  return Parsed<v1::TaskResult>(Get(ItemKey(Item::kTask, hash)));
}

void Store::PutBlocks(const std::string& point, uint64_t first, const v1::SimulateBlocks& blocks) {
  rocksdb::WriteBatch batch;
  for (const v1::Block& block : blocks.blocks()) {
    Check(batch.Put(BlockKey(point, {first, first + block.frames()}), block.SerializeAsString()));
    first += block.frames();
  }
  CheckRoom(batch.GetDataSize());
  Write(batch);
}

std::optional<v1::Block> Store::GetBlock(const std::string& point, FrameRange range) const {
  return Parsed<v1::Block>(Get(BlockKey(point, range)));
}

bool Store::HasBlock(const std::string& point, FrameRange range) const {
  return Get(BlockKey(point, range)).has_value();
}

std::vector<FrameRange> Store::BlocksOf(const std::string& point) const {
  std::vector<FrameRange> ranges;
  Scan(ItemKey(Item::kPoint, point) + "/",
       [&](const std::string& key, const std::string& /*block*/) {
         ranges.push_back({std::stoull(key, nullptr, 16),
                           std::stoull(key.substr(key.find('/') + 1), nullptr, 16)});
       });
  return ranges;
}

// Callers that arrive during one sync are all served by the next.
void Store::Sync() {
  const uint64_t needed = db_->GetLatestSequenceNumber();
  const MutexLock lock(sync_mutex_);
  if (synced_ >= needed) return;
  const uint64_t written = db_->GetLatestSequenceNumber();
  Check(db_->SyncWAL());
  synced_ = written;
}

uint64_t Store::UsedBytes() const { return BytesOfFiles(directory_ + "/db", ""); }

// A table is no larger than the log that it is made from.
bool Store::HasRoomToFlush() const {
  return FreeBytes() >= BytesOfFiles(directory_ + "/db", ".log") + kOpeningBytes;
}

uint64_t Store::FreeBytes() const {
  std::error_code unknown;
  return std::filesystem::space(directory_, unknown).available;
}

void Store::Import(const std::string& key, const std::string& value) {
  CheckRoom(value.size());
  Put(key, value);
}

void Store::Check(const rocksdb::Status& status) const {
  if (status.ok()) return;
  throw std::runtime_error(status.IsNoSpace() ? DiskFull(directory_)
                                              : "the store failed: " + status.ToString());
}

// What is written takes its room twice, in the log and then in a table.
void Store::CheckRoom(size_t bytes) {
  if (FreeBytes() < kReserveBytes + 2 * bytes) throw std::runtime_error(DiskFull(directory_));
  if ((written_since_fit_ += bytes) < kFitEveryBytes) return;
  // Reclaim may hold the lock for long, and does this itself when it ends.
  if (!space_mutex_.try_lock()) return;
  const MutexLock lock(space_mutex_, std::adopt_lock);
  FitToDisk();
}

// Compactions run only while they cannot fill the disk, and the ballast grows only into room that
// work does not need yet. It never has to be more than the store, or than the reserve.
void Store::FitToDisk() {
  const uint64_t used = UsedBytes() + written_since_fit_.exchange(0);
  const uint64_t wanted = BallastFor(used);
  const uint64_t missing = wanted - std::min(wanted, ballast_.size());
  if (missing > 0 && FreeBytes() >= missing + kReserveBytes + kTableBytes) ballast_.GrowTo(wanted);
  AllowCompactions(FreeBytes() >= kReserveBytes + std::min(used, kCompactionBytes));
}

// No work is stored within the reserve, so the ballast may have that room before something else
// takes it. The next deletion then still finds some.
void Store::TakeBallastBack(uint64_t spared) const {
  const uint64_t free = FreeBytes();
  if (free > spared && free < kReserveBytes)
    ballast_.GrowTo(std::min(BallastFor(UsedBytes()), ballast_.size() + free - spared));
}

// The option is set even if RocksDB then has no room to save its file of options.
void Store::AllowCompactions(bool allowed) {
  if (std::exchange(compacting_, allowed) == allowed) return;
  db_->SetOptions({{"disable_auto_compactions", allowed ? "false" : "true"}})
      .PermitUncheckedError();
}

// After a failed write, RocksDB takes no other until it is told to resume.
void Store::Write(rocksdb::WriteBatch& batch, bool sync) {
  if (FreeBytes() < batch.GetDataSize() + kLastBytes)
    throw std::runtime_error(DiskFull(directory_));
  rocksdb::WriteOptions options;
  options.sync = sync;
  rocksdb::Status status = db_->Write(options, &batch);
  if (!status.ok() && db_->Resume().ok()) status = db_->Write(options, &batch);
  Check(status);
}

void Store::Put(const std::string& key, const std::string& value) {
  rocksdb::WriteBatch batch;
  Check(batch.Put(key, value));
  Write(batch);
}

std::optional<std::string> Store::Get(const std::string& key) const {
  std::string value;
  const rocksdb::Status status = db_->Get({}, key, &value);
  if (status.IsNotFound()) return std::nullopt;
  Check(status);
  return value;
}

void Store::Scan(const std::string& prefix, const Visitor& visit) const {
  const std::unique_ptr<rocksdb::Iterator> it(db_->NewIterator({}));
  for (it->Seek(prefix); it->Valid() && it->key().starts_with(prefix); it->Next()) {
    visit(it->key().ToString().substr(prefix.size()), it->value().ToString());
  }
  Check(it->status());
}

}  // namespace subfloor
