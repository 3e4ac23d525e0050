#pragma once

#include <string>

namespace subfloor {

// The directory of a store. One process at a time owns it and runs its coordinator; others reach
// that coordinator through a socket in the directory, which gives full access to the store.
class StoreDirectory {
 public:
  // Creates the directory if need be, for this user alone. Throws InputError if it cannot be used.
  explicit StoreDirectory(std::string path);
  ~StoreDirectory();
  StoreDirectory(const StoreDirectory&) = delete;
  StoreDirectory& operator=(const StoreDirectory&) = delete;

  // $XDG_DATA_HOME/subfloor, or ~/.local/share/subfloor.
  static std::string DefaultPath();

  const std::string& path() const { return path_; }

  // Whether this process is now the owner. It stays so until the object ends.
  bool TryOwn() const;

  std::string SocketPath() const;
  // In gRPC's naming syntax.
  std::string SocketAddress() const { return "unix:" + SocketPath(); }
  // Leaves the socket to this user, and to the directory's group if that may write in the
  // directory. Returns whether it could.
  bool RestrictSocket() const;

 private:
  std::string path_;
  int directory_ = -1;
  int lock_ = -1;
};

}  // namespace subfloor
