#include "server/web/web_connection.h"

#include <openssl/err.h>
#include <poll.h>
#include <sys/socket.h>
#include <algorithm>
#include <array>
#include <cerrno>

namespace subfloor {
namespace {

using std::chrono::steady_clock;

// For the handshake and the request together, which take a few round trips.
constexpr std::chrono::seconds kRequestTime{10};
// A page of a megabyte on a line of 300 kbit/s.
constexpr std::chrono::seconds kResponseTime{30};
// A client closes as soon as it has the response.
constexpr std::chrono::seconds kLingerTime{2};
// The most that one TLS record holds.
constexpr size_t kRecordBytes = 16 << 10;

}  // namespace

WebConnection::WebConnection(int socket, SSL_CTX* tls)
    : socket_(socket), secure_(tls != nullptr), tls_(secure_ ? SSL_new(tls) : nullptr, SSL_free) {
  if (!tls_) return;
  SSL_set_fd(tls_.get(), socket);
  // The first read does the handshake.
  SSL_set_accept_state(tls_.get());
}

WebConnection::Head WebConnection::ReadHead(std::string& head) {
  if (secure_ && !tls_) return Head::kLost;
  deadline_ = steady_clock::now() + kRequestTime;
  constexpr std::string_view kEnd = "\r\n\r\n";
  std::array<char, kRecordBytes> bytes{};
  while (head.size() < kMaxHeadBytes) {
    const size_t count =
        ReadSome(bytes.data(), std::min(bytes.size(), kMaxHeadBytes - head.size()));
    if (count == 0) return Head::kLost;
    const size_t searched = head.size() - std::min(head.size(), kEnd.size());
    head.append(bytes.data(), count);
    if (const size_t end = head.find(kEnd, searched); end != std::string::npos) {
      head.resize(end + kEnd.size());
      return Head::kWhole;
    }
  }
  return Head::kTooLarge;
}

void WebConnection::Write(std::string_view bytes) {
  deadline_ = steady_clock::now() + kResponseTime;
  while (!bytes.empty()) {
    const size_t count = WriteSome(bytes.substr(0, kRecordBytes));
    if (count == 0) return;
    bytes.remove_prefix(count);
  }
  if (tls_) SSL_shutdown(tls_.get());
}

void WebConnection::Linger() {
  deadline_ = steady_clock::now() + kLingerTime;
  tls_.reset();
  shutdown(socket_, SHUT_WR);
  std::array<char, kRecordBytes> ignored{};
  while (steady_clock::now() < deadline_ && ReadSome(ignored.data(), ignored.size()) > 0) {
  }
}

size_t WebConnection::ReadSome(char* bytes, size_t size) {
  while (true) {
    ERR_clear_error();
    const int count = tls_ ? SSL_read(tls_.get(), bytes, static_cast<int>(size))
                           : static_cast<int>(recv(socket_, bytes, size, 0));
    if (count > 0) return count;
    if (!Await(count, POLLIN)) return 0;
  }
}

size_t WebConnection::WriteSome(std::string_view bytes) {
  while (true) {
    ERR_clear_error();
    const int count =
        tls_ ? SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size()))
             : static_cast<int>(send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL));
    if (count > 0) return count;
    if (!Await(count, POLLOUT)) return 0;
  }
}

bool WebConnection::Await(int result, short events) {
  if (tls_) {
    const int error = SSL_get_error(tls_.get(), result);
    if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) return false;
    events = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
  } else if (result == 0 || (errno != EAGAIN && errno != EINTR)) {
    return false;
  }
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - steady_clock::now());
  pollfd watched{socket_, events, 0};
  return left.count() > 0 && poll(&watched, 1, static_cast<int>(left.count())) != 0;
}

}  // namespace subfloor
