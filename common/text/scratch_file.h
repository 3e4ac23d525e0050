#pragma once

#include <string>
#include <string_view>

namespace subfloor {

// A file that lasts as long as the object, for a library that takes only paths.
class ScratchFile {
 public:
  enum class Place {
    kMemory,  // Needs no folder that can be written.
    kFolder,  // $TMPDIR, /tmp, or else /dev/shm, which even a read-only container may write.
  };

  // Throws std::runtime_error.
  ScratchFile(std::string_view contents, Place place);
  ~ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  const std::string& path() const { return path_; }

 private:
  void Remove();

  Place place_;
  int file_ = -1;
  std::string path_;
};

}  // namespace subfloor
