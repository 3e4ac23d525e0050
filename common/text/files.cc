#include "common/text/files.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "absl/strings/str_replace.h"
#include "common/input_error.h"
#include "common/text/output_file.h"

namespace subfloor {
namespace {

namespace fs = std::filesystem;

struct FileCloser {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

std::string LastError() { return std::generic_category().message(errno); }

void AppendUtf8(char32_t point, std::string& text) {
  const int extra = (point >= 0x80 ? 1 : 0) + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
  constexpr char32_t kLead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[extra] | point >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | (point >> (6 * i) & 0x3F));
}

std::string FromUtf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
           static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t point = unit(at);
    if (point >= 0xD800 && point < 0xDC00 && at + 3 < bytes.size()) {
      at += 2;
      point = 0x10000 + ((point & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    AppendUtf8(point, text);
  }
  return text;
}

}  // namespace

std::string ReadFile(const std::string& path, size_t max_bytes) {
  const File file(std::fopen(path.c_str(), "rb"));
  if (!file) Refuse("%s: cannot be read: %s", path, LastError());
  std::error_code no_size;
  const uintmax_t size = fs::file_size(path, no_size);
  bool too_large = !no_size && size > max_bytes;
  std::string bytes;
  std::string chunk(1 << 16, '\0');
  while (!too_large) {
    const size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get());
    if (count == 0) break;
    bytes.append(chunk, 0, count);
    too_large = bytes.size() > max_bytes;
  }
  if (too_large) Refuse("%s: is larger than the limit of %d MiB", path, max_bytes >> 20);
  if (std::ferror(file.get()) != 0) Refuse("%s: cannot be read: %s", path, LastError());
  return bytes;
}

std::string_view Utf16MarkOf(std::string_view bytes) {
  const bool zero_pairs = bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
                          (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0);
  if (bytes.starts_with("\xFE\xFF") || (zero_pairs && bytes[0] == 0)) return "\xFE\xFF";
  return zero_pairs || bytes.starts_with("\xFF\xFE") ? "\xFF\xFE" : "";
}

std::string DecodeText(std::string_view bytes) {
  const std::string_view mark = Utf16MarkOf(bytes);
  const std::string text = mark.empty() ? std::string(bytes) : FromUtf16(bytes, mark[0] == '\xFE');
  return absl::StrReplaceAll(text, {{"\xEF\xBB\xBF", ""},
                                    {"\r\r\n", "\n"},
                                    {"\r\n", "\n"},
                                    {"\r", "\n"},
                                    {"\xC2\xA0", " "},
                                    {"\xE2\x88\x92", "-"},
                                    {"\x1A", ""}});
}

void CheckWritable(const std::string& path) {
  std::error_code ignored;
  if (path.empty()) Refuse("the name of the output file is empty");
  if (fs::is_directory(path, ignored)) Refuse("%s: is a directory; give a file name", path);
  const fs::path folder = fs::absolute(path).parent_path();
  if (access(fs::is_other(path, ignored) ? path.c_str() : (folder / ".").c_str(), W_OK) != 0) {
    Refuse("%s: cannot be written: %s", path, LastError());
  }
}

void WriteFile(const std::string& path, std::string_view contents) {
  OutputFile file(path);
  file.Write(contents);
  file.Finish();
}

}  // namespace subfloor
