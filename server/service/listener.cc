#include "server/service/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstring>
#include <memory>
#include <set>
#include <system_error>

#include "common/pause.h"
#include "server/store/store_directory.h"

namespace subfloor {
namespace {

constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;
// The system cuts this down to net.core.somaxconn. All workers connect at once after a restart.
constexpr int kBacklog = INT_MAX;
// Without a file to spare, a connection stays in the queue and would wake the thread at once.
constexpr double kOutOfFilesSeconds = 0.05;

void SetSocketOption(int socket, int level, int option, int value) {
  setsockopt(socket, level, option, &value, sizeof value);
}

// sin_port and sin6_port are in the same place.
in_port_t& PortOf(sockaddr& address) { return reinterpret_cast<sockaddr_in&>(address).sin_port; }

// Returns the socket and puts its port into `address`, or returns -1 and sets errno.
int ListenOn(addrinfo& address) {
  const int listening = socket(address.ai_family, SOCK_STREAM | kSocketFlags, 0);
  if (listening < 0) return -1;
  // A restart need not wait for the connections of the last run to be forgotten.
  SetSocketOption(listening, SOL_SOCKET, SO_REUSEADDR, 1);
  // Connections inherit this. Calls are small, and must not wait for more to send.
  SetSocketOption(listening, IPPROTO_TCP, TCP_NODELAY, 1);
  if (address.ai_family == AF_INET6) SetSocketOption(listening, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  if (bind(listening, address.ai_addr, address.ai_addrlen) == 0 &&
      listen(listening, kBacklog) == 0 &&
      getsockname(listening, address.ai_addr, &address.ai_addrlen) == 0)
    return listening;
  const int cause = errno;
  close(listening);
  errno = cause;
  return -1;
}

// Adds a socket for each address that this machine has, and returns their port, or else 0.
int ListenOnAll(const std::string& host, int port, std::vector<int>& sockets) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host.c_str(), nullptr, &hints, &found) != 0) return 0;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
  std::set<std::string> seen;
  for (addrinfo* address = found; address != nullptr; address = address->ai_next) {
    if (!seen.emplace(reinterpret_cast<char*>(address->ai_addr), address->ai_addrlen).second)
      continue;
    PortOf(*address->ai_addr) = htons(port);
    if (const int listening = ListenOn(*address); listening >= 0) {
      sockets.push_back(listening);
      port = ntohs(PortOf(*address->ai_addr));
    } else if (errno == EADDRINUSE) {
      // Two servers on one port would each get some of the clients.
      for (const int other : sockets) close(other);
      sockets.clear();
      break;
    }
  }
  return sockets.empty() ? 0 : port;
}

}  // namespace

Listener::Listener() : wake_(eventfd(0, EFD_CLOEXEC)) {
  if (wake_ < 0) throw std::system_error(errno, std::generic_category(), "cannot listen");
}

Listener::~Listener() {
  Stop();
  close(wake_);
}

int Listener::AddPort(std::string host, int port, const Handler& handler) {
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  std::vector<int> sockets;
  // As in gRPC, either wildcard stands for IPv6 and IPv4 together, or for IPv4 if that is all.
  const bool wildcard = host == "0.0.0.0" || host == "::";
  int bound = ListenOnAll(wildcard ? "::" : host, port, sockets);
  if (bound == 0 && wildcard) bound = ListenOnAll("0.0.0.0", port, sockets);
  for (const int socket : sockets) entrances_.push_back({socket, handler});
  return bound;
}

bool Listener::AddSocket(const StoreDirectory& directory, const Handler& handler) {
  const std::string path = directory.SocketPath();
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  unlink(path.c_str());
  const int listening = socket(AF_UNIX, SOCK_STREAM | kSocketFlags, 0);
  if (listening < 0) return false;
  // Nobody can connect before the socket listens, and by then it has its mode.
  if (bind(listening, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 ||
      !directory.RestrictSocket() || listen(listening, kBacklog) != 0) {
    close(listening);
    return false;
  }
  socket_path_ = path;
  entrances_.push_back({listening, handler});
  return true;
}

void Listener::Start() {
  thread_ = std::jthread([this](const std::stop_token& stop) { Accept(stop); });
}

void Listener::Stop() {
  if (thread_.joinable()) {
    thread_.request_stop();
    eventfd_write(wake_, 1);
    thread_.join();
  }
  for (const Entrance& entrance : entrances_) close(entrance.socket);
  entrances_.clear();
  if (!socket_path_.empty()) unlink(socket_path_.c_str());
  socket_path_.clear();
}

void Listener::Accept(const std::stop_token& stop) {
  std::vector<pollfd> watched;
  watched.reserve(entrances_.size() + 1);
  for (const Entrance& entrance : entrances_) watched.push_back({entrance.socket, POLLIN, 0});
  watched.push_back({wake_, POLLIN, 0});
  while (!stop.stop_requested()) {
    if (poll(watched.data(), watched.size(), -1) <= 0) continue;
    for (size_t i = 0; i < entrances_.size(); ++i) {
      if (watched[i].revents == 0) continue;
      const int connection = accept4(watched[i].fd, nullptr, nullptr, kSocketFlags);
      if (connection >= 0) {
        entrances_[i].handler(connection);
      } else if (errno != EAGAIN && errno != ECONNABORTED) {
        Pause(kOutOfFilesSeconds, stop);
      }
    }
  }
}

}  // namespace subfloor
