#include "common/text/output_file.h"

#include <unistd.h>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "common/input_error.h"
#include "common/text/files.h"

namespace subfloor {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  CheckWritable(path_);
  if (std::error_code ignored; !std::filesystem::is_other(path_, ignored)) {
    target_ = std::filesystem::weakly_canonical(path_);
    draft_ = absl::StrFormat("%s.%d.part", target_, getpid());
  }
  file_ = std::fopen((draft_.empty() ? path_ : draft_).c_str(), "wbe");
  if (file_ == nullptr) Fail();
}

OutputFile::~OutputFile() {
  static_cast<void>(std::fclose(file_));
  if (!draft_.empty()) static_cast<void>(std::remove(draft_.c_str()));
}

void OutputFile::Fail() const {
  Refuse("%s: cannot be written: %s", path_, std::generic_category().message(errno));
}

void OutputFile::Write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) Fail();
}

void OutputFile::Finish() {
  if (std::fflush(file_) != 0) Fail();
  if (draft_.empty()) return;
  if (fsync(fileno(file_)) != 0 || std::rename(draft_.c_str(), target_.c_str()) != 0) Fail();
  draft_.clear();
}

}  // namespace subfloor
