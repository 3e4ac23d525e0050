#pragma once

#include <cstdint>
#include <functional>
#include <memory>

namespace rocksdb {
class CompactionFilterFactory;
class DB;
class Status;
}  // namespace rocksdb

namespace subfloor {

// A compaction of the whole database needs as much free space as it keeps. These give the space of
// deleted records back by rewriting one table at a time, which needs room for that table alone.

// For the options of the database that `db` will point to. It drops deleted records from a table
// that is rewritten alone, where RocksDB would not see the deletions, as they are in other tables.
std::shared_ptr<rocksdb::CompactionFilterFactory> DeletedRecordFilter(
    const std::unique_ptr<rocksdb::DB>& db);

// What had to be left for lack of room.
struct Unreclaimed {
  uint64_t bytes = 0;
  uint64_t room_needed = 0;  // The free space with which the next table could be rewritten.
};

// The deletions must be on disk, and no other compaction may run.
rocksdb::Status RewriteTables(rocksdb::DB& db, const std::function<uint64_t()>& free_bytes,
                              Unreclaimed& left);

}  // namespace subfloor
