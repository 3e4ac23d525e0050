#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/wire/rpc/credentials.h"

namespace subfloor {

class Coordinator;

// The live pages, their downloads, /metrics and /healthz, with the check of who may see them.
// Thread-safe.
class Routes {
 public:
  // With credentials a request needs a token. Without them, `loopback_only` turns away requests
  // for any other host name, which is how another site's page would reach the port.
  Routes(const Coordinator& coordinator, const std::optional<ServerCredentials>& credentials,
         bool loopback_only);
  ~Routes();
  Routes(const Routes&) = delete;
  Routes& operator=(const Routes&) = delete;

  // The whole response to a request line and its headers. It says that the connection will close.
  std::string Answer(const std::string& head) const;

 private:
  class Server;
  std::unique_ptr<Server> server_;
};

}  // namespace subfloor
