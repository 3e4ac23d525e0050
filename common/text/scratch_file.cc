#include "common/text/scratch_file.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace subfloor {

ScratchFile::ScratchFile(std::string_view contents, Place place) : place_(place) {
  if (place == Place::kMemory) {
    file_ = memfd_create("subfloor", MFD_CLOEXEC);
    path_ = "/proc/self/fd/" + std::to_string(file_);
  } else {
    const char* chosen = secure_getenv("TMPDIR");
    for (const char* folder : {chosen, "/tmp", "/dev/shm"}) {
      if (file_ >= 0 || folder == nullptr || folder[0] == '\0') continue;
      path_ = std::string(folder) + "/subfloor-XXXXXX";
      file_ = mkstemp(path_.data());
    }
  }
  if (file_ < 0) {
    throw std::system_error(errno, std::generic_category(),
                            place == Place::kMemory
                                ? "cannot make a file in memory"
                                : "cannot make a temporary file in $TMPDIR, /tmp or /dev/shm");
  }
  while (!contents.empty()) {
    const ssize_t written = write(file_, contents.data(), contents.size());
    if (written < 0) {
      const int cause = errno;
      Remove();
      throw std::system_error(cause, std::generic_category(), "cannot write " + path_);
    }
    contents.remove_prefix(written);
  }
}

ScratchFile::~ScratchFile() { Remove(); }

void ScratchFile::Remove() {
  close(file_);
  if (place_ == Place::kFolder) unlink(path_.c_str());
}

}  // namespace subfloor
