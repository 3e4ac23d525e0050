#pragma once

#include <cstdint>
#include <string>
#include <string_view>

struct gzFile_s;

namespace subfloor {

// A file or a pipe of any length, read a piece at a time and unpacked if it is gzipped. Throws
// InputError, naming the path.
class InputStream {
 public:
  explicit InputStream(std::string path);
  ~InputStream();
  InputStream(const InputStream&) = delete;
  InputStream& operator=(const InputStream&) = delete;

  const std::string& path() const { return path_; }
  // Whether the path can be opened again to give the same bytes.
  bool IsPlainFile() const;

  // The next bytes, without taking them. There are fewer only at the end.
  std::string_view Peek(size_t count);
  void Skip(size_t count) { pending_.erase(0, count); }

  // Each takes about a megabyte, and is empty at the end.
  std::string Read();
  // As DecodeText gives it. A piece may end anywhere in a line.
  std::string ReadText();

 private:
  std::string path_;
  gzFile_s* file_;
  std::string pending_;
  bool in_text_ = false;
  std::string_view utf16_mark_;
};

}  // namespace subfloor
