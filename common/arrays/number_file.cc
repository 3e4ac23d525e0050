#include "common/arrays/number_file.h"

#include <unistd.h>
#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "common/text/scratch_file.h"

namespace subfloor {
namespace {

[[noreturn]] void FailOnDisk(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

}  // namespace

NumberFile::NumberFile(NumberType type, const std::string& path, size_t start)
    : type_(type),
      file_(std::fopen(path.c_str(), "rbe")),
      start_(start),
      written_(std::filesystem::file_size(path) - start) {
  if (!file_) FailOnDisk("cannot read " + path);
}

void NumberFile::AppendBytes(std::string_view bytes) {
  constexpr size_t kMostHeld = 2 << 20;
  tail_ += bytes;
  if (tail_.size() < kMostHeld) return;
  // Its name is removed at once, so no way of ending leaves it behind.
  if (!file_)
    file_.reset(std::fopen(ScratchFile("", ScratchFile::Place::kFolder).path().c_str(), "w+be"));
  if (!file_ || std::fwrite(tail_.data(), 1, tail_.size(), file_.get()) != tail_.size() ||
      std::fflush(file_.get()) != 0)
    FailOnDisk("cannot write a temporary file; set TMPDIR to a folder with more room");
  written_ += tail_.size();
  tail_.clear();
}

void NumberFile::Append(std::span<const double> values) {
  AppendBytes({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

void NumberFile::Read(size_t first, std::span<double> values) const {
  const size_t begin = first * type_.size;
  std::string bytes(values.size() * type_.size, '\0');
  const size_t on_disk = std::min(bytes.size(), written_ - std::min(begin, written_));
  if (on_disk > 0 && pread(fileno(file_.get()), bytes.data(), on_disk,
                           static_cast<off_t>(start_ + begin)) != static_cast<ssize_t>(on_disk))
    FailOnDisk("a file could not be read, or has changed");
  if (on_disk < bytes.size())
    tail_.copy(&bytes[on_disk], bytes.size() - on_disk, begin + on_disk - written_);
  for (size_t i = 0; i < values.size(); ++i) values[i] = type_.ValueOf(&bytes[i * type_.size]);
}

double NumberFile::operator[](size_t index) const {
  double value = 0;
  Read(index, {&value, 1});
  return value;
}

}  // namespace subfloor
