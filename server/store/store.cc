#include "server/store/store.h"

#include <rocksdb/db.h>
#include <rocksdb/write_batch.h>
#include <filesystem>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/content_hash.h"

namespace subfloor {
namespace {

constexpr const char* kFormatKey = "format";

std::string DiskFull(const std::string& directory) {
  return "the disk that holds " + directory +
         " is full; stored work is safe, so free some space and resume the job";
}

std::string ItemKey(Store::Item item, const std::string& hash) {
  return absl::StrFormat("%c/%s", static_cast<char>(item), hash);
}

std::string BlockKey(const std::string& point, FrameRange range) {
  return absl::StrFormat("%s/%016x/%016x", ItemKey(Store::Item::kPoint, point), range.first,
                         range.end);
}

std::string JobKey(const std::string& id) { return "j/" + id; }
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

Store::Store(const std::string& directory) : directory_(directory) {
  rocksdb::Options options;
  options.create_if_missing = true;
  options.keep_log_file_num = 2;
  options.write_buffer_size = 16 << 20;
  options.max_open_files = 256;
  // Every local command opens the store, so opening must not leave a new small table each time.
  options.compaction_style = rocksdb::kCompactionStyleUniversal;
  options.allow_fallocate = false;
  rocksdb::DB* db = nullptr;
  Check(rocksdb::DB::Open(options, directory + "/db", &db));
  db_.reset(db);
  CheckFormat();
}

Store::~Store() = default;

void Store::CheckFormat() {
  const std::string ours = std::to_string(kFormatVersion);
  const std::optional<std::string> found = Get(kFormatKey);
  if (found == ours) return;
  if (found) {
    Refuse("%s: the store has format %s and this Subfloor reads format %s; use a later release",
           directory_, Quote(*found), ours);
  }
  const std::unique_ptr<rocksdb::Iterator> any(db_->NewIterator({}));
  any->SeekToFirst();
  if (any->Valid()) Refuse("%s: holds a database that is not a Subfloor store", directory_);
  Put(kFormatKey, ours);
}

void Store::PutJob(const v1::JobRecord& record) {
  Put(JobKey(record.job().id()), record.SerializeAsString());
  Sync();
}

std::vector<v1::JobRecord> Store::FindJobs(const std::string& prefix) const {
  std::vector<v1::JobRecord> records;
  Scan(JobKey(prefix), [&](const std::string& /*rest*/, const std::string& value) {
    records.push_back(*Parsed<v1::JobRecord>(value));
  });
  return records;
}

void Store::DeleteJob(const std::string& id) {
  rocksdb::WriteBatch batch;
  Check(batch.Delete(JobKey(id)));
  Scan(UsesPrefix(id), [&](const std::string& item, const std::string& /*empty*/) {
    Check(batch.Delete(UsesPrefix(id) + item));
    Check(batch.Delete(UsersPrefix(item) + id));
    bool shared = false;
    Scan(UsersPrefix(item), [&](const std::string& user, const std::string& /*empty*/) {
      shared = shared || user != id;
    });
    if (!shared) Check(batch.DeleteRange(item, item + "~"));
  });
  Write(batch);
  Sync();
}

void Store::Reclaim() { Check(db_->CompactRange({}, nullptr, nullptr)); }

void Store::MarkUsed(const std::string& job_id, Item item, const std::string& hash) {
  const std::string key = ItemKey(item, hash);
  if (Get(UsesPrefix(job_id) + key)) return;
  rocksdb::WriteBatch batch;
  Check(batch.Put(UsesPrefix(job_id) + key, ""));
  Check(batch.Put(UsersPrefix(key) + job_id, ""));
  Write(batch);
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

// Callers that arrive during one sync share the next.
void Store::Sync() {
  const uint64_t needed = db_->GetLatestSequenceNumber();
  const std::scoped_lock lock(sync_mutex_);
  if (synced_ >= needed) return;
  const uint64_t written = db_->GetLatestSequenceNumber();
  Check(db_->SyncWAL());
  synced_ = written;
}

uint64_t Store::UsedBytes() const {
  uint64_t total = 0;
  std::error_code gone;
  for (const auto& file : std::filesystem::directory_iterator(directory_ + "/db", gone)) {
    const uint64_t size = file.file_size(gone);
    if (!gone) total += size;
  }
  return total;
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

void Store::CheckRoom(size_t bytes) const {
  if (FreeBytes() < kReserveBytes + 2 * bytes) throw std::runtime_error(DiskFull(directory_));
}

// After a failed write, RocksDB takes no other until it is told to resume.
void Store::Write(rocksdb::WriteBatch& batch) {
  rocksdb::Status status = db_->Write({}, &batch);
  if (!status.ok() && db_->Resume().ok()) status = db_->Write({}, &batch);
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
