#include "server/store/backup.h"

#include <unistd.h>
#include <filesystem>

#include "common/input_error.h"

namespace subfloor {
namespace {

namespace fs = std::filesystem;

constexpr size_t kPieceBytes = 1 << 20;

}  // namespace

void SendBackup(const Store& store, const std::function<void(const v1::BackupPiece&)>& send) {
  v1::BackupPiece piece;
  size_t bytes = 0;
  store.Export([&](const std::string& key, const std::string& value) {
    for (size_t at = 0; at == 0 || at < value.size(); at += kPieceBytes) {
      v1::BackupPiece::Record& record = *piece.add_records();
      record.set_key(key);
      record.set_value(value.substr(at, kPieceBytes));
      bytes += key.size() + record.value().size();
      if (bytes < kPieceBytes) continue;
      send(piece);
      piece.Clear();
      bytes = 0;
    }
  });
  send(piece);
}

BackupWriter::BackupWriter(const std::string& directory) {
  if (directory.empty()) Refuse("the name of the backup is empty");
  std::error_code error;
  directory_ = (fs::absolute(directory) / "").lexically_normal().parent_path();
  if (fs::exists(directory_, error) &&
      !(fs::is_directory(directory_, error) && fs::is_empty(directory_, error))) {
    Refuse("%s: is in the way; a backup goes into a new or empty directory", directory);
  }
  draft_ = absl::StrFormat("%s.%d.part", directory_, getpid());
  if (!fs::create_directories(draft_, error))
    Refuse("%s: cannot be made: %s", draft_, error ? error.message() : "it exists");
  store_.emplace(draft_);
}

BackupWriter::~BackupWriter() {
  store_.reset();
  std::error_code gone;
  fs::remove_all(draft_, gone);
}

void BackupWriter::Add(const v1::BackupPiece& piece) {
  for (const v1::BackupPiece::Record& record : piece.records()) {
    if (record.key() != key_) {
      if (!key_.empty()) store_->Import(key_, value_);
      key_ = record.key();
      value_.clear();
    }
    value_ += record.value();
  }
}

size_t BackupWriter::Finish() {
  store_->Import(key_, value_);
  store_->Sync();
  const size_t jobs = store_->FindJobs("").size();
  store_.reset();
  fs::rename(draft_, directory_);
  return jobs;
}

}  // namespace subfloor
