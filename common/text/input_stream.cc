#include "common/text/input_stream.h"

#include <zlib.h>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "common/input_error.h"
#include "common/text/files.h"

namespace subfloor {
namespace {

constexpr size_t kPieceBytes = 1 << 20;

}  // namespace

InputStream::InputStream(std::string path)
    : path_(std::move(path)), file_(gzopen(path_.c_str(), "rbe")) {
  if (file_ == nullptr)
    Refuse("%s: cannot be read: %s", path_, std::generic_category().message(errno));
}

InputStream::~InputStream() { gzclose(file_); }

bool InputStream::IsPlainFile() const {
  std::error_code no_file;
  return gzdirect(file_) != 0 && std::filesystem::is_regular_file(path_, no_file);
}

std::string_view InputStream::Peek(size_t count) {
  if (const size_t held = pending_.size(); held < count) {
    pending_.resize(count);
    const int got = gzread(file_, &pending_[held], count - held);
    int status = Z_OK;
    gzerror(file_, &status);
    if (status == Z_ERRNO)
      Refuse("%s: cannot be read: %s", path_, std::generic_category().message(errno));
    if (status != Z_OK) Refuse("%s: the gzip file is damaged or cut short", path_);
    pending_.resize(held + got);
  }
  return std::string_view(pending_).substr(0, count);
}

std::string InputStream::Read() {
  std::string piece(Peek(kPieceBytes));
  Skip(piece.size());
  return piece;
}

std::string InputStream::ReadText() {
  std::string_view piece = Peek(kPieceBytes);
  if (!std::exchange(in_text_, true)) utf16_mark_ = Utf16MarkOf(piece);
  // A line ending or a character of several bytes waits for its other half.
  const size_t unit = utf16_mark_.empty() ? 1 : 2;
  for (int held = 0; piece.size() > kPieceBytes / 2 && held < 8; ++held) {
    const std::string_view last = piece.substr(piece.size() - unit);
    if (last.find('\r') == std::string_view::npos && (unit == 2 || (last[0] & 0x80) == 0)) break;
    piece.remove_suffix(unit);
  }
  std::string text = DecodeText(std::string(utf16_mark_).append(piece));
  Skip(piece.size());
  return text;
}

}  // namespace subfloor
