#include "server/store/reclaim.h"

#include <rocksdb/compaction_filter.h>
#include <rocksdb/db.h>
#include <rocksdb/sst_file_reader.h>
#include <algorithm>
#include <vector>

namespace subfloor {
namespace {

class DeletedRecords final : public rocksdb::CompactionFilter {
 public:
  explicit DeletedRecords(rocksdb::DB& db) : db_(db) {}

  const char* Name() const override { return "subfloor.DeletedRecords"; }

  // The deletion stays where it is and goes on hiding older values, so no new one is needed.
  Decision FilterV2(int /*level*/, const rocksdb::Slice& key, ValueType /*type*/,
                    const rocksdb::Slice& /*value*/, std::string* /*new_value*/,
                    std::string* skip_until) const override {
    rocksdb::PinnableSlice value;
    if (!db_.Get({}, db_.DefaultColumnFamily(), key, &value).IsNotFound()) return Decision::kKeep;
    *skip_until = key.ToString() + '\0';
    return Decision::kRemoveAndSkipUntil;
  }

 private:
  rocksdb::DB& db_;
};

class DeletedRecordsFactory final : public rocksdb::CompactionFilterFactory {
 public:
  explicit DeletedRecordsFactory(const std::unique_ptr<rocksdb::DB>& db) : db_(db) {}

  const char* Name() const override { return "subfloor.DeletedRecords"; }

  std::unique_ptr<rocksdb::CompactionFilter> CreateCompactionFilter(
      const rocksdb::CompactionFilter::Context& context) override {
    return context.is_manual_compaction ? std::make_unique<DeletedRecords>(*db_) : nullptr;
  }

 private:
  const std::unique_ptr<rocksdb::DB>& db_;
};

struct StaleTable {
  rocksdb::LiveFileMetaData file;
  uint64_t deleted_bytes = 0;

  // Records compress unevenly, so a quarter is added to what is expected to stay. The megabyte is
  // for the table's index and RocksDB's record of the change.
  uint64_t room_needed() const {
    return std::min<uint64_t>(file.size, (file.size - deleted_bytes) / 4 * 5) + (1 << 20);
  }
};

rocksdb::Status MeasureDeleted(rocksdb::DB& db, StaleTable& table) {
  rocksdb::SstFileReader reader({});
  if (rocksdb::Status status = reader.Open(table.file.db_path + table.file.name); !status.ok())
    return status;
  rocksdb::ReadOptions once;
  once.fill_cache = false;
  const std::unique_ptr<rocksdb::Iterator> stored(reader.NewIterator(once));
  const std::unique_ptr<rocksdb::Iterator> live(db.NewIterator(once));
  double all = 0;
  double deleted = 0;
  live->Seek(table.file.smallestkey);
  for (stored->SeekToFirst(); stored->Valid(); stored->Next()) {
    if (live->Valid() && live->key().compare(stored->key()) < 0) live->Next();
    if (live->Valid() && live->key().compare(stored->key()) < 0) live->Seek(stored->key());
    const auto bytes = static_cast<double>(stored->key().size() + stored->value().size());
    all += bytes;
    if (!live->Valid() || live->key() != stored->key()) deleted += bytes;
  }
  if (deleted > 0) table.deleted_bytes = static_cast<uint64_t>(deleted / all * table.file.size);
  return stored->status().ok() ? live->status() : stored->status();
}

}  // namespace

std::shared_ptr<rocksdb::CompactionFilterFactory> DeletedRecordFilter(
    const std::unique_ptr<rocksdb::DB>& db) {
  return std::make_shared<DeletedRecordsFactory>(db);
}

rocksdb::Status RewriteTables(rocksdb::DB& db, const std::function<uint64_t()>& free_bytes,
                              Unreclaimed& left) {
  const auto live_files = [&] {
    std::vector<rocksdb::LiveFileMetaData> files;
    db.GetLiveFilesMetaData(&files);
    return files;
  };
  std::vector<StaleTable> tables;
  for (const rocksdb::LiveFileMetaData& file : live_files()) {
    StaleTable table{file};
    if (rocksdb::Status status = MeasureDeleted(db, table); !status.ok()) return status;
    if (table.deleted_bytes > 0) tables.push_back(std::move(table));
  }
  // Each table that is rewritten makes room for the next.
  std::ranges::sort(tables, {}, &StaleTable::room_needed);
  for (const StaleTable& table : tables) {
    // RocksDB takes a neighbour along when a deleted range runs from one table into the other.
    if (std::ranges::count(live_files(), table.file.name, &rocksdb::LiveFileMetaData::name) == 0)
      continue;
    if (table.room_needed() > free_bytes()) {
      if (left.bytes == 0) left.room_needed = table.room_needed();
      left.bytes += table.deleted_bytes;
      continue;
    }
    rocksdb::CompactionOptions options;
    options.compression = rocksdb::kDisableCompressionOption;  // As for any other table.
    rocksdb::Status status = db.CompactFiles(options, {table.file.name}, table.file.level);
    if (!status.ok()) return status;
  }
  return rocksdb::Status::OK();
}

}  // namespace subfloor
