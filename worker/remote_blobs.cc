#include "worker/remote_blobs.h"

#include <algorithm>

#include "common/wire/messages/content_hash.h"
#include "common/wire/rpc/chunks.h"
#include "common/wire/rpc/rpc.h"
#include "subfloor/v1/dispatcher.grpc.pb.h"

namespace subfloor {
namespace {

// Holds the codes of many jobs, and is small beside what a decoder takes.
constexpr size_t kCacheBytes = 32 << 20;
// However large they are, the few blobs of one task are still there for the next.
constexpr size_t kAlwaysKept = 4;
// Enough for the largest blob, of 1 GiB, at 2 MB/s.
constexpr std::chrono::minutes kTransferLimit{10};

}  // namespace

std::shared_ptr<const std::string> RemoteBlobs::Get(const std::string& hash) {
  const MutexLock lock(mutex_);
  const auto known = std::find_if(recent_.begin(), recent_.end(),
                                  [&](const auto& entry) { return entry.first == hash; });
  if (known != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, known);
    return known->second;
  }
  v1::Dispatcher::Stub stub(route_.channel());
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kTransferLimit);
  v1::ContentHash request;
  request.set_hash(hash);
  const auto reader = stub.GetBlob(&context, request);
  auto bytes = std::make_shared<const std::string>(ReadChunks(*reader));
  CheckCall(reader->Finish());
  if (HashOf(*bytes) != hash) throw std::runtime_error("blob " + hash + " does not match its hash");
  recent_.emplace_front(hash, bytes);
  size_t total = 0;
  for (const auto& entry : recent_) total += entry.second->size();
  for (; total > kCacheBytes && recent_.size() > kAlwaysKept; recent_.pop_back()) {
    total -= recent_.back().second->size();
  }
  return bytes;
}

std::string RemoteBlobs::Put(const std::string& bytes) {
  v1::Dispatcher::Stub stub(route_.channel());
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kTransferLimit);
  v1::ContentHash reply;
  const auto writer = stub.PutBlob(&context, &reply);
  WriteChunks(bytes, *writer);
  writer->WritesDone();
  CheckCall(writer->Finish());
  return reply.hash();
}

}  // namespace subfloor
