#pragma once

#include <string>
#include <string_view>

#include "common/input_error.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// Well within the 2 GiB that one Protobuf message can hold.
inline constexpr size_t kMaxBlobBytes = size_t{1} << 30;
// The limit on any one RPC message. It bounds what a peer can make this process allocate, so blobs
// go in chunks.
inline constexpr int kMaxMessageBytes = 64 << 20;
// The limit on the bulk of a message, which leaves room for the fields around it.
inline constexpr size_t kMaxContentBytes = kMaxMessageBytes - (1 << 20);

// Sends `bytes` down a gRPC stream. If the stream breaks, its final status says so.
template <typename Writer>
void WriteChunks(std::string_view bytes, Writer& writer) {
  // Below the 4 MiB that a gRPC client accepts by default.
  constexpr size_t kChunkBytes = 1 << 20;
  v1::Chunk chunk;
  for (size_t at = 0; at < bytes.size(); at += kChunkBytes) {
    chunk.mutable_data()->assign(bytes.substr(at, kChunkBytes));
    if (!writer.Write(chunk)) return;
  }
}

template <typename Reader>
std::string ReadChunks(Reader& reader) {
  std::string bytes;
  for (v1::Chunk chunk; reader.Read(&chunk);) {
    if (bytes.size() + chunk.data().size() > kMaxBlobBytes) {
      Refuse("the upload is larger than the limit of %d MiB", kMaxBlobBytes >> 20);
    }
    bytes += chunk.data();
  }
  return bytes;
}

}  // namespace subfloor
