#pragma once

#include <functional>
#include <string>
#include <thread>
#include <vector>

namespace subfloor {

class StoreDirectory;

// Listening sockets, and a thread that accepts their connections. Unlike gRPC's own, it goes on
// after the process has run out of files.
class Listener {
 public:
  // Owns the connection, whose socket does not block.
  using Handler = std::function<void(int connection)>;

  Listener();
  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  // Listens on every address of `host`, on any free port for port 0. Returns the port, or 0 if it
  // cannot be had.
  int AddPort(std::string host, int port, const Handler& handler);
  // Listens on the socket of a store that this process owns. Returns whether it can.
  bool AddSocket(const StoreDirectory& directory, const Handler& handler);

  // Nothing is added after Start, and no handler runs after Stop.
  void Start();
  void Stop();

 private:
  struct Entrance {
    int socket;
    Handler handler;
  };

  void Accept(const std::stop_token& stop);

  int wake_;
  std::vector<Entrance> entrances_;
  std::string socket_path_;
  std::jthread thread_;
};

}  // namespace subfloor
