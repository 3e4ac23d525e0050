#include <iostream>

#include "client/command.h"
#include "client/session/access.h"
#include "client/session/interrupt.h"
#include "client/spec/flags.h"
#include "common/input_error.h"
#include "common/pause.h"
#include "common/text/numbers.h"
#include "server/scheduler/scheduler.h"
#include "server/service/certificate.h"
#include "server/service/coordinator.h"
#include "server/web/web_server.h"

namespace subfloor {
namespace {

Address ListenAddress(const Arguments& arguments, const std::string& flag,
                      const std::string& otherwise) {
  Address address = Address::Parse(arguments.Get(flag, otherwise), flag);
  if (!address.IsLoopback() && !arguments.Has("--insecure") && !CredentialsFolder(arguments)) {
    Refuse(
        "%s: %s is not a loopback address, and anyone who reaches it could run and delete jobs; "
        "add --credentials from `subfloor credentials`, or --insecure if the network is trusted",
        flag, address.host);
  }
  return address;
}

Serving ServingOf(const Arguments& arguments) {
  Serving serving{ListenAddress(arguments, "--listen", "127.0.0.1:7410"), std::nullopt,
                  Scheduler::kUsualLeaseSeconds};
  if (const std::optional<std::string> folder = CredentialsFolder(arguments)) {
    if (arguments.Has("--insecure")) Refuse("--insecure: cannot go together with credentials");
    serving.credentials = ReadServerCredentials(*folder);
    CheckCertificate(*serving.credentials);
  }
  if (arguments.Has("--lease"))
    serving.lease_seconds = ParseDuration(arguments.Get("--lease"), "--lease");
  if (serving.lease_seconds < 0.5 || serving.lease_seconds > 3600)
    Refuse("--lease: it must be from 0.5s to 1h");
  return serving;
}

ExitStatus Serve(const Arguments& arguments) {
  const Serving serving = ServingOf(arguments);
  const Address& listen = serving.listen;
  const Address beside{listen.host, listen.port == 0 ? 0 : (listen.port + 1) % 65536};
  Address http = ListenAddress(arguments, "--http", beside.ToString());
  const StoreDirectory directory(arguments.Has("--store") ? arguments.Get("--store")
                                                          : StoreDirectory::DefaultPath());
  // The last owner may still be closing the store, which takes it up to half a second.
  for (int tries = 0; !directory.TryOwn(); ++tries) {
    if (tries == 20) throw std::runtime_error(directory.path() + " is in use by another subfloor");
    Pause(0.1, {});
  }
  const std::stop_token stop = CatchInterrupts().get_token();
  const Coordinator coordinator(directory, serving);
  WebServer web(coordinator, serving.credentials, !arguments.Has("--insecure"));
  int http_port = web.Listen(http.host, http.port);
  if (http_port == 0 && !arguments.Has("--http")) http_port = web.Listen(http.host, 0);
  if (http_port == 0) {
    throw std::runtime_error("cannot listen on " + http.ToString() + "; is the port in use?");
  }
  http.port = http_port;
  std::cout << "listening on " << Address{listen.host, coordinator.port()}.ToString()
            << "\npage and /metrics on " << (serving.credentials ? "https://" : "http://")
            << http.ToString() << std::endl;
  while (Pause(3600, stop)) {
  }
  return kExitDone;
}

}  // namespace

Command ServeCommand() {
  return {
      "serve",
      "Run a coordinator for workers and clients",
      {{"--listen", "HOST:PORT", "For gRPC (default 127.0.0.1:7410; port 0 picks one)"},
       {"--http", "HOST:PORT",
        "For the page and /metrics (default: the next port, or any if that is taken)"},
       {"--store", "DIR", "Where work is kept (default ~/.local/share/subfloor)"},
       CredentialsFlag(),
       {"--lease", "T", "How long a worker may be silent before it loses its tasks (default 10s)"},
       {"--insecure", "", "Allow addresses other than loopback, with no access control"}},
      Serve};
}

}  // namespace subfloor
