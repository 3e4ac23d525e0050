#include "common/text/gzip.h"

#include <zlib.h>
#include <functional>
#include <memory>
#include <stdexcept>

#include "common/input_error.h"

namespace subfloor {
namespace {

constexpr int kGzipWindow = 16 + MAX_WBITS;

z_stream StreamOf(std::string_view bytes) {
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = bytes.size();
  return stream;
}

// Goes through all members of the file.
void Inflate(const std::string& name, std::string_view bytes,
             const std::function<void(std::string_view)>& take) {
  z_stream stream = StreamOf(bytes);
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end(&stream, inflateEnd);
  std::string chunk(1 << 16, '\0');
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      Refuse("%s: the gzip file is damaged: %s", name,
             stream.msg != nullptr ? stream.msg : "it is cut short");
    take({chunk.data(), chunk.size() - stream.avail_out});
    if (status != Z_STREAM_END) continue;
    // A tape or a block device pads a member with zeros.
    for (; stream.avail_in > 0 && *stream.next_in == 0; --stream.avail_in) ++stream.next_in;
    if (stream.avail_in == 0) return;
    inflateReset(&stream);
  }
}

}  // namespace

bool IsGzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

// The size is found first, so that a file past the limit takes no memory.
std::string Gunzip(const std::string& name, std::string_view bytes, size_t max_bytes) {
  size_t size = 0;
  Inflate(name, bytes, [&](std::string_view piece) {
    if ((size += piece.size()) > max_bytes)
      Refuse("%s: unpacks to more than the limit of %d MiB", name, max_bytes >> 20);
  });
  std::string plain;
  plain.reserve(size);
  Inflate(name, bytes, [&](std::string_view piece) { plain += piece; });
  return plain;
}

std::string Gzip(std::string_view bytes) {
  z_stream stream = StreamOf(bytes);
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kGzipWindow, 8,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> end(&stream, deflateEnd);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  if (deflate(&stream, Z_FINISH) != Z_STREAM_END)
    throw std::runtime_error("zlib could not compress the file");
  packed.resize(stream.total_out);
  return packed;
}

}  // namespace subfloor
