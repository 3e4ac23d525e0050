#include "server/web/web_server.h"

#include <sys/socket.h>
#include <unistd.h>
#include <system_error>

#include "common/input_error.h"
#include "server/service/coordinator.h"
#include "server/web/web_connection.h"

namespace subfloor {
namespace {

constexpr std::string_view kHeadTooLarge =
    "HTTP/1.1 431 Request Header Fields Too Large\r\n"
    "Connection: close\r\nContent-Length: 0\r\n\r\n";

}  // namespace

WebServer::Visit::Visit(int socket, const WebServer& server)
    : socket_(socket), thread_([this, &server] {
        Serve(server);
        shutdown(socket_, SHUT_RDWR);
        stage_ = Stage::kOver;
      }) {}

WebServer::Visit::~Visit() {
  shutdown(socket_, SHUT_RDWR);
  thread_.join();
  close(socket_);
}

bool WebServer::Visit::DropIfIdle() {
  Stage idle = Stage::kIdle;
  return stage_.compare_exchange_strong(idle, Stage::kDropped);
}

void WebServer::Visit::Serve(const WebServer& server) {
  WebConnection connection(socket_, server.tls_.get());
  std::string head;
  const WebConnection::Head read = connection.ReadHead(head);
  Stage idle = Stage::kIdle;
  if (read == WebConnection::Head::kLost ||
      !stage_.compare_exchange_strong(idle, Stage::kAnswering))
    return;
  connection.Write(read == WebConnection::Head::kWhole ? server.routes_.Answer(head)
                                                       : std::string(kHeadTooLarge));
  stage_ = Stage::kIdle;
  connection.Linger();
}

WebServer::WebServer(const Coordinator& coordinator,
                     const std::optional<ServerCredentials>& credentials, bool loopback_only)
    : routes_(coordinator, credentials, loopback_only),
      tls_(credentials ? SSL_CTX_new(TLS_server_method()) : nullptr, SSL_CTX_free),
      most_visits_(coordinator.files().web_connections) {
  if (!credentials) return;
  SSL_CTX* tls = tls_.get();
  if (tls == nullptr || SSL_CTX_set_min_proto_version(tls, TLS1_2_VERSION) != 1 ||
      SSL_CTX_use_certificate_chain_file(tls, credentials->certificate_path.c_str()) != 1 ||
      SSL_CTX_use_PrivateKey_file(tls, credentials->key_path.c_str(), SSL_FILETYPE_PEM) != 1) {
    Refuse("%s: OpenSSL does not take this certificate and its key", credentials->certificate_path);
  }
}

WebServer::~WebServer() { listener_.Stop(); }

int WebServer::Listen(const std::string& host, int port) {
  port = listener_.AddPort(host, port, [this](int connection) { Admit(connection); });
  if (port != 0) listener_.Start();
  return port;
}

void WebServer::Admit(int connection) {
  visits_.remove_if([](const Visit& visit) { return visit.over(); });
  for (auto visit = visits_.begin(); visits_.size() >= most_visits_ && visit != visits_.end();)
    visit = visit->DropIfIdle() ? visits_.erase(visit) : std::next(visit);
  try {
    if (visits_.size() < most_visits_)
      return static_cast<void>(visits_.emplace_back(connection, *this));
  } catch (const std::system_error&) {
    // The system has no thread to give. The client will try again.
  }
  close(connection);
}

}  // namespace subfloor
