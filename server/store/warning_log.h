#pragma once

#include <memory>
#include <string>

#include "rocksdb/env.h"

namespace subfloor {

// Adds RocksDB's warnings and errors to a file, and drops those that do not fit on the disk. With
// its own logger, an assertion ends the process at the next message after one that did not fit.
std::shared_ptr<rocksdb::Logger> WarningLog(std::string path);

}  // namespace subfloor
