#include "worker/worker.h"

#include <iostream>

#include "client/session/access.h"
#include "client/session/interrupt.h"
#include "client/session/machine.h"
#include "client/spec/flags.h"
#include "common/pause.h"
#include "common/text/numbers.h"
#include "common/wire/rpc/route.h"
#include "common/wire/rpc/rpc.h"
#include "worker/simd/targets.h"

namespace subfloor {
namespace {

ExitStatus Work(const Arguments& arguments) {
  const std::string server =
      Address::Parse(arguments.Get("--server", "127.0.0.1:7410"), "--server").ToString();
  const int threads = PrepareMachine(arguments);
  const std::optional<Credentials> credentials = CredentialsOf(arguments);
  const double drain = ParseDurationOrZero(arguments.Get("--drain", "5"), "--drain");
  std::stop_source stop = CatchInterrupts();
  std::cerr << "working for " << server << " with " << threads << " threads on " << CurrentSimd()
            << '\n';

  std::string refusal;
  const auto on_connection = [&](const std::string& loss) {
    std::cerr << (loss.empty() ? "reached the coordinator\n"
                               : "cannot reach the coordinator: " + loss + " Still trying; " +
                                     ConnectionHint(credentials.has_value()) + "\n");
  };
  const auto on_refused = [&](const std::string& reason) {
    refusal = server + " refused this worker: " + reason;
    stop.request_stop();
  };
  {
    Worker worker(std::make_shared<Route>([&] { return Dial("dns:///" + server, credentials); }),
                  {threads, on_connection, on_refused});
    while (Pause(3600, stop.get_token())) {
    }
    worker.Drain(drain);
  }
  if (!refusal.empty()) throw std::runtime_error(refusal);
  return kExitDone;
}

}  // namespace

Command WorkerCommand() {
  return {"worker", "Work on a coordinator's tasks",
          Flags{{"--server", "HOST:PORT", "The coordinator (default 127.0.0.1:7410)"},
                CredentialsFlag(),
                {"--drain", "T",
                 "On SIGTERM, the time to finish tasks before handing them back (default 5s)"}} +
              MachineFlags(),
          Work};
}

}  // namespace subfloor
