#include "server/web/web_server.h"

#include <httplib.h>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/rpc.h"
#include "server/service/access.h"
#include "server/web/live_page.h"

namespace subfloor {

namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* kScript =
#include "embedded/live.js.inc"
    ;

void Deny(Response& response, int status, const std::string& reason) {
  response.status = status;
  response.set_content(reason + "\n", "text/plain; charset=utf-8");
}

bool CheckToken(const ServerCredentials& credentials, const Request& request, Response& response) {
  const std::optional<Role> role = RoleOf(credentials, request.get_header_value("Authorization"));
  if (role == Role::kClient || (role == Role::kMonitor && request.path == "/metrics")) return true;
  if (!role) response.set_header("WWW-Authenticate", R"(Basic realm="Subfloor")");
  Deny(response, role ? 403 : 401, "Give the client token, as the password or as a bearer token.");
  return false;
}

bool CheckHost(const Request& request, Response& response) {
  std::string host = Lowercase(request.get_header_value("Host"));
  if (!host.ends_with(']')) host = host.substr(0, host.rfind(':'));
  if (Address{host}.IsLoopback()) return true;
  Deny(response, 403, "Without credentials, this page answers only to localhost.");
  return false;
}

void AddRoutes(httplib::Server& server, Scheduler& scheduler) {
  server.Get("/", [&](const Request& request, Response& response) {
    try {
      response.set_content(LivePage(scheduler, request.get_param_value("job")),
                           "text/html; charset=utf-8");
    } catch (const NotFound& error) {
      Deny(response, 404, error.what());
    } catch (const InputError& error) {
      Deny(response, 400, error.what());
    }
  });
  server.Get("/live.js", [](const Request& /*request*/, Response& response) {
    response.set_content(kScript, "text/javascript");
  });
  server.Get("/metrics", [&](const Request& /*request*/, Response& response) {
    response.set_content(scheduler.metrics().Render(scheduler.load()),
                         "text/plain; version=0.0.4; charset=utf-8");
  });
  server.Get("/healthz", [](const Request& /*request*/, Response& response) {
    response.set_content("ok\n", "text/plain");
  });
}

}  // namespace

WebServer::WebServer(Scheduler& scheduler, const std::optional<ServerCredentials>& credentials,
                     bool loopback_only)
    : server_(credentials
                  ? std::make_unique<httplib::SSLServer>(credentials->certificate_path.c_str(),
                                                         credentials->key_path.c_str())
                  : std::make_unique<httplib::Server>()) {
  server_->set_pre_routing_handler([=](const Request& request, Response& response) {
    // The library would compress with Brotli at its slowest setting.
    const_cast<Request&>(request).headers.erase("Accept-Encoding");
    const bool allowed = request.path == "/healthz" ||
                         (credentials ? CheckToken(*credentials, request, response)
                                      : !loopback_only || CheckHost(request, response));
    return allowed ? httplib::Server::HandlerResponse::Unhandled
                   : httplib::Server::HandlerResponse::Handled;
  });
  AddRoutes(*server_, scheduler);
  server_->set_default_headers({{"Content-Security-Policy",
                                 "default-src 'none'; script-src 'self'; connect-src 'self'; "
                                 "style-src 'unsafe-inline'; img-src data:"},
                                {"X-Content-Type-Options", "nosniff"},
                                {"Cache-Control", "no-store"}});
  server_->set_payload_max_length(0);
  server_->set_keep_alive_timeout(1);
  // The library's default is SO_REUSEPORT, under which a busy port would seem free.
  server_->set_socket_options([](socket_t socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
}

WebServer::~WebServer() { server_->stop(); }

int WebServer::Listen(std::string host, int port) {
  if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
  if (port == 0) {
    port = server_->bind_to_any_port(host);
  } else if (!server_->bind_to_port(host, port)) {
    port = 0;
  }
  if (port <= 0) return 0;
  thread_ = std::jthread([this] { server_->listen_after_bind(); });
  // stop() does nothing until the server runs.
  while (!server_->is_running()) std::this_thread::yield();
  return port;
}

}  // namespace subfloor
