#pragma once

#include "common/wire/credentials.h"

#include <memory>
#include <optional>
#include <string>
#include <thread>

namespace httplib {
class Server;
}

namespace subfloor {

class Scheduler;

// Serves the live page, /metrics and /healthz.
class WebServer {
 public:
  // With credentials it speaks HTTPS and wants a token. Without them, `loopback_only` turns away
  // requests for any other host name, which is how another site's page would reach it.
  WebServer(Scheduler& scheduler, const std::optional<ServerCredentials>& credentials,
            bool loopback_only);
  ~WebServer();
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;

  // Starts serving, on any free port for port 0. Returns the port, or 0 if it cannot be had.
  int Listen(std::string host, int port);

 private:
  std::unique_ptr<httplib::Server> server_;
  std::jthread thread_;
};

}  // namespace subfloor
