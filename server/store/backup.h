#pragma once

#include <functional>
#include <optional>
#include <string>

#include "server/store/store.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// Cuts a snapshot of the store into pieces of about a megabyte.
void SendBackup(const Store& store, const std::function<void(const v1::BackupPiece&)>& send);

// Makes a new store from those pieces. It appears under its name only once it is whole. The
// directory may be a mount point or a symbolic link.
class BackupWriter {
 public:
  // Throws InputError if `directory` holds anything.
  explicit BackupWriter(const std::string& directory);
  ~BackupWriter();
  BackupWriter(const BackupWriter&) = delete;
  BackupWriter& operator=(const BackupWriter&) = delete;

  void Add(const v1::BackupPiece& piece);
  // Returns the number of jobs in the copy.
  size_t Finish();

 private:
  std::string directory_;
  bool existed_ = false;
  std::string draft_;
  std::optional<Store> store_;
  std::string key_;  // Of the record in hand, whose value may go on.
  std::string value_;
};

}  // namespace subfloor
