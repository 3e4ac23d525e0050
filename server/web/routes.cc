#include "server/web/routes.h"

#include <absl/strings/numbers.h>
#include <httplib.h>
#include <algorithm>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/rpc/rpc.h"
#include "server/scheduler/scheduler.h"
#include "server/service/access.h"
#include "server/service/coordinator.h"
#include "server/web/downloads.h"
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
  const std::string given = Lowercase(request.get_header_value("Authorization"));
  // A browser keeps its password until a 401 turns that down. The page's own refreshes are not to
  // bring up the dialog.
  const bool asks_again = !role || given.starts_with("basic");
  if (asks_again && (given.empty() || !request.has_header("Subfloor-Refresh")))
    response.set_header("WWW-Authenticate", R"(Basic realm="Subfloor")");
  Deny(response, asks_again ? 401 : 403,
       std::string(!role ? ""
                         : (role == Role::kWorker ? "That is a worker's token. "
                                                  : "That is the monitor's token. ")) +
           "Give the client token, as the password or as a bearer token.");
  return false;
}

bool CheckHost(const Request& request, Response& response) {
  std::string host = Lowercase(request.get_header_value("Host"));
  if (!host.ends_with(']')) host = host.substr(0, host.rfind(':'));
  if (Address{host}.IsLoopback()) return true;
  Deny(response, 403, "Without credentials, this page answers only to localhost.");
  return false;
}

// Gives the library a request that has been read, and takes its response.
class MemoryStream final : public httplib::Stream {
 public:
  explicit MemoryStream(std::string_view request) : request_(request) {}

  std::string& response() { return response_; }

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  ssize_t read(char* bytes, size_t size) override {
    size = request_.copy(bytes, size);
    request_.remove_prefix(size);
    return static_cast<ssize_t>(size);
  }
  ssize_t write(const char* bytes, size_t size) override {
    response_.append(bytes, size);
    return static_cast<ssize_t>(size);
  }
  // No route asks who is calling.
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  // The library turns a request away if this is too high for select(), which is never called.
  socket_t socket() const override { return 0; }

 private:
  std::string_view request_;
  std::string response_;
};

void SendPage(const Coordinator& coordinator, const Request& request, Response& response) {
  const std::string job = request.get_param_value("job");
  int page = 1;
  if (request.has_param("page") && !absl::SimpleAtoi(request.get_param_value("page"), &page))
    Refuse("page: %s is not a page's number", Quote(request.get_param_value("page")));
  const std::string search = Printable(Trim(request.get_param_value("search")));
  response.set_content(
      job.empty() ? ListPage(coordinator, search, page) : JobPage(coordinator, job),
      "text/html; charset=utf-8");
}

void SendDownload(const Coordinator& coordinator, const Request& request, Response& response) {
  const v1::Job job = coordinator.scheduler().Get(request.get_param_value("job"));
  const std::string file = request.get_param_value("file");
  const std::vector<Download> downloads = DownloadsOf(job, coordinator.store());
  const auto download = std::ranges::find(downloads, file, &Download::file);
  if (download == downloads.end())
    throw NotFound("job " + job.id() + " has no file " + Quote(file));
  response.set_content(download->make(), "application/octet-stream");
  response.set_header("Content-Disposition", "attachment; filename=" + job.id() + "-" + file);
}

void AddRoutes(httplib::Server& server, const Coordinator& coordinator) {
  Scheduler& scheduler = coordinator.scheduler();
  for (const auto& [path, sender] : {std::pair("/", &SendPage), {"/download", &SendDownload}}) {
    server.Get(path, [&coordinator, send = sender](const Request& request, Response& response) {
      try {
        send(coordinator, request, response);
      } catch (const NotFound& error) {
        Deny(response, 404, error.what());
      } catch (const InputError& error) {
        Deny(response, 400, error.what());
      }
    });
  }
  server.Get("/live.js", [](const Request& /*request*/, Response& response) {
    response.set_content(kScript, "text/javascript");
  });
  server.Get("/metrics", [&](const Request& /*request*/, Response& response) {
    response.set_content(scheduler.metrics().Render(scheduler.load()),
                         "text/plain; version=0.0.4; charset=utf-8");
  });
  server.Get("/healthz", [&](const Request& /*request*/, Response& response) {
    if (const std::string trouble = coordinator.Trouble(); !trouble.empty())
      return Deny(response, 503, trouble);
    response.set_content("ok\n", "text/plain");
  });
}

}  // namespace

// The library parses and routes. Its own handling of sockets has eight threads that idle
// connections can hold, no limit on headers, and no use for a socket numbered above 1,023.
class Routes::Server : public httplib::Server {
 public:
  using httplib::Server::process_request;
};

Routes::Routes(const Coordinator& coordinator, const std::optional<ServerCredentials>& credentials,
               bool loopback_only)
    : server_(std::make_unique<Server>()) {
  server_->set_pre_routing_handler([=](const Request& request, Response& response) {
    // The library would compress with Brotli at its slowest setting.
    const_cast<Request&>(request).headers.erase("Accept-Encoding");
    // It would also copy the response once for each of thousands of ranges.
    const_cast<Request&>(request).ranges.clear();
    const bool allowed = request.path == "/healthz" ||
                         (credentials ? CheckToken(*credentials, request, response)
                                      : !loopback_only || CheckHost(request, response));
    return allowed ? httplib::Server::HandlerResponse::Unhandled
                   : httplib::Server::HandlerResponse::Handled;
  });
  AddRoutes(*server_, coordinator);
  server_->set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'none'; script-src 'self'; connect-src 'self'; form-action 'self'; "
        "style-src 'unsafe-inline'; img-src data:"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  server_->set_payload_max_length(0);
}

Routes::~Routes() = default;

std::string Routes::Answer(const std::string& head) const {
  MemoryStream stream(head);
  bool closed = false;
  server_->process_request(stream, true, closed, nullptr);
  return std::move(stream.response());
}

}  // namespace subfloor
