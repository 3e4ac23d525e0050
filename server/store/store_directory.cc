#include "server/store/store_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "common/input_error.h"

namespace subfloor {

StoreDirectory::StoreDirectory(std::string path) : path_(std::move(path)) {
  std::error_code error;
  if (std::filesystem::create_directories(path_, error)) chmod(path_.c_str(), S_IRWXU);
  if (!error) {
    directory_ = open(path_.c_str(), O_DIRECTORY | O_CLOEXEC);
    if (directory_ >= 0) lock_ = openat(directory_, "lock", O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ >= 0) return;
    error.assign(errno, std::generic_category());
    close(directory_);
  }
  Refuse("--store: %s cannot be used: %s", path_, error.message());
}

StoreDirectory::~StoreDirectory() {
  close(lock_);
  close(directory_);
}

std::string StoreDirectory::DefaultPath() {
  const char* data = secure_getenv("XDG_DATA_HOME");
  if (data != nullptr && data[0] == '/') return std::string(data) + "/subfloor";
  const char* home = secure_getenv("HOME");
  if (home == nullptr || home[0] == '\0') Refuse("HOME is not set, so give --store DIR");
  return std::string(home) + "/.local/share/subfloor";
}

bool StoreDirectory::TryOwn() const {
  if (flock(lock_, LOCK_EX | LOCK_NB) == 0) return true;
  if (errno == EWOULDBLOCK) return false;
  Refuse("--store: %s cannot be locked: %s", path_, std::generic_category().message(errno));
}

// A socket's path is limited to about 100 bytes, so it goes through the open directory.
std::string StoreDirectory::SocketPath() const {
  return absl::StrFormat("/proc/self/fd/%d/socket", directory_);
}

bool StoreDirectory::RestrictSocket() const {
  struct stat directory {};
  if (fstat(directory_, &directory) != 0) return false;
  const bool for_group =
      (directory.st_mode & S_IWGRP) != 0 &&
      fchownat(directory_, "socket", -1, directory.st_gid, AT_SYMLINK_NOFOLLOW) == 0;
  return fchmodat(directory_, "socket", for_group ? 0660 : 0600, 0) == 0;
}

}  // namespace subfloor
