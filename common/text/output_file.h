#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace subfloor {

// Replaces a file in one step, once it is finished: a reader sees the old contents or the new, and
// never a part. Throws InputError, naming the path.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void Write(std::string_view bytes);
  void Finish();

 private:
  [[noreturn]] void Fail() const;

  std::string path_;
  std::string target_;
  std::string draft_;  // Empty for a device or a pipe, which renaming would replace.
  std::FILE* file_ = nullptr;
};

}  // namespace subfloor
