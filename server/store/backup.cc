#include "server/store/backup.h"

#include <fcntl.h>
#include <unistd.h>
#include <filesystem>

#include "common/input_error.h"

namespace subfloor {
namespace {

namespace fs = std::filesystem;

// Well below the 4 MiB that a gRPC client takes by default, even when a piece runs over.
constexpr size_t kPieceBytes = 1 << 20;

// Where `path` leads, even through a link to something that is not there yet.
fs::path FollowLinks(fs::path path) {
  // Linux gives up after as many.
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int links = 0; links < kMostLinks; ++links) {
    const fs::path real = fs::weakly_canonical(path, error);
    if (error) break;
    path = (real / "").parent_path();
    if (!fs::is_symlink(path, error)) return path;
    path = path.parent_path() / fs::read_symlink(path);
  }
  Refuse("%s: cannot be reached: %s", path.string(), error ? error.message() : "too many links");
}

// A new file system has a lost+found at its root.
bool IsEmptyDirectory(const fs::path& path) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    if (entry.path().filename() != "lost+found") return false;
  }
  return !error;
}

void SyncDirectory(const fs::path& path) {
  const int directory = open(path.c_str(), O_DIRECTORY | O_CLOEXEC);
  if (directory < 0) return;
  fsync(directory);
  close(directory);
}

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
  directory_ = FollowLinks(fs::absolute(directory));
  existed_ = fs::exists(directory_, error);
  if (existed_ && !IsEmptyDirectory(directory_)) {
    Refuse("%s: is in the way; a backup goes into a new or empty directory", directory);
  }
  // A directory that exists may be a file system of its own, which nothing can be renamed into.
  draft_ = absl::StrFormat("%s%s.%d.part", directory_, existed_ ? "/backup" : "", getpid());
  if (!fs::create_directories(draft_, error))
    Refuse("%s: cannot be made: %s", draft_, error ? error.message() : "it exists");
  // As private as a store that is made in any other way.
  fs::permissions(draft_, fs::perms::owner_all, error);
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
  const fs::path whole = existed_ ? directory_ + "/db" : directory_;
  fs::rename(existed_ ? draft_ + "/db" : draft_, whole);
  SyncDirectory(whole.parent_path());
  return jobs;
}

}  // namespace subfloor
