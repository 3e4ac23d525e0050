#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/wire/rpc/rpc.h"
#include "server/service/open_files.h"
#include "server/store/store_directory.h"

namespace subfloor {

class Scheduler;
class Store;

// What makes a coordinator a long-lived server.
struct Serving {
  Address listen;
  std::optional<ServerCredentials> credentials;
  double lease_seconds;
};

// A running coordinator: the store, the scheduler and the gRPC server around them. It always
// listens on the store's socket.
class Coordinator {
 public:
  // `directory` is owned by this process and outlives the coordinator. A server takes up the jobs
  // that the store has as running.
  Coordinator(const StoreDirectory& directory, const std::optional<Serving>& serving);
  ~Coordinator();
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;

  // The TCP port in use, which port 0 leaves to the system.
  int port() const;
  std::shared_ptr<grpc::Channel> InProcessChannel() const;
  Scheduler& scheduler() const;
  const Store& store() const;
  const FileBudget& files() const;
  // Why a new worker or client would not be served, or nothing if it would.
  std::string Trouble() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace subfloor
