#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "server/service/listener.h"
#include "server/web/routes.h"

struct ssl_ctx_st;

namespace subfloor {

// The web port. Each connection has a thread and makes one request. When there are too many, the
// one that has been idle for longest is closed, so idle connections keep nobody out.
class WebServer {
 public:
  // With credentials it speaks HTTPS. Routes explains the arguments.
  WebServer(const Coordinator& coordinator, const std::optional<ServerCredentials>& credentials,
            bool loopback_only);
  ~WebServer();
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;

  // Starts serving, on any free port for port 0. Returns the port, or 0 if it cannot be had.
  int Listen(const std::string& host, int port);

 private:
  // A connection and its thread. Destruction ends both.
  class Visit {
   public:
    enum class Stage { kIdle, kAnswering, kDropped, kOver };

    Visit(int socket, const WebServer& server);
    ~Visit();
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;

    bool over() const { return stage_ == Stage::kOver; }
    // Returns whether the connection was idle. If so, it will not be answered.
    bool DropIfIdle();

   private:
    void Serve(const WebServer& server);

    int socket_;
    std::atomic<Stage> stage_ = Stage::kIdle;
    std::thread thread_;
  };

  void Admit(int connection);

  Routes routes_;
  std::unique_ptr<ssl_ctx_st, void (*)(ssl_ctx_st*)> tls_;
  size_t most_visits_;
  std::list<Visit> visits_;  // Oldest first. Only the listener's thread uses the list.
  Listener listener_;
};

}  // namespace subfloor
