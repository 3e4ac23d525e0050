#pragma once

#include <openssl/ssl.h>
#include <chrono>
#include <memory>
#include <string>
#include <string_view>

namespace subfloor {

// One request and its response on a socket that does not block, over TLS or not. Each step has a
// deadline, and fails once the socket is shut down. It does not close the socket.
class WebConnection {
 public:
  // The request line and all headers. Cookies that other sites on localhost set can take 20 KiB.
  static constexpr size_t kMaxHeadBytes = 32 << 10;

  enum class Head { kWhole, kTooLarge, kLost };

  // `tls` may be null.
  WebConnection(int socket, SSL_CTX* tls);

  // Reads up to the empty line that ends the headers. No route takes a body.
  Head ReadHead(std::string& head);
  void Write(std::string_view bytes);
  // Waits for the other side to close. Closing on unread bytes would reset the connection, and
  // could destroy the response on its way.
  void Linger();

 private:
  // Each returns the bytes moved, or 0 if the connection is lost or the time is up.
  size_t ReadSome(char* bytes, size_t size);
  size_t WriteSome(std::string_view bytes);
  // After a call has failed with `result`: waits until it may succeed, and returns whether it may.
  bool Await(int result, short events);

  int socket_;
  bool secure_;
  std::unique_ptr<SSL, void (*)(SSL*)> tls_;
  std::chrono::steady_clock::time_point deadline_;
};

}  // namespace subfloor
