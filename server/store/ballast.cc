#include "server/store/ballast.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace subfloor {

uint64_t Ballast::size() const {
  struct stat status {};
  return stat(path_.c_str(), &status) == 0 ? status.st_size : 0;
}

void Ballast::GrowTo(uint64_t bytes) const {
  const int file = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return;
  static_cast<void>(posix_fallocate(file, 0, static_cast<off_t>(bytes)));
  close(file);
}

void Ballast::Release() const { unlink(path_.c_str()); }

}  // namespace subfloor
