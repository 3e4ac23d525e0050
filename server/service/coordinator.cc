#include "server/service/coordinator.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <unistd.h>
#include <iostream>
#include <thread>

#include "common/input_error.h"
#include "common/pause.h"
#include "common/wire/rpc/chunks.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/service/access.h"
#include "server/service/listener.h"
#include "server/service/services.h"
#include "server/upgrade/upgrade.h"

namespace subfloor {

namespace {

// Bounds how late a time limit or a lapsed lease is noticed.
constexpr double kTickSeconds = 0.05;
// No step of a job holds the scheduler for nearly this long.
constexpr double kStuckSeconds = 60;
// gRPC's clients give up connecting after this long, and its servers would wait two minutes.
constexpr int kHandshakeMilliseconds = 20'000;
// Idle threads are kept for the next call, and not started anew for each. As many as this cover
// the reports that wait together for one sync of the disk.
constexpr int kIdleThreads = 16;
// The time that calls in progress get to end when the coordinator stops.
constexpr std::chrono::milliseconds kShutdownGrace{500};

// Passes connections to gRPC, but closes at once those numbered `first_refused` and above.
Listener::Handler HandOver(grpc::ServerBuilder& builder,
                           std::shared_ptr<grpc::ServerCredentials> credentials,
                           int first_refused) {
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;
  const std::shared_ptr<Acceptor> acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      std::move(credentials));
  return [acceptor, first_refused](int connection) {
    if (connection >= first_refused) return static_cast<void>(close(connection));
    Acceptor::NewConnectionParameters parameters;
    parameters.fd = connection;
    acceptor->HandleNewConnection(&parameters);
  };
}

}  // namespace

struct Coordinator::Parts {
  Parts(const std::string& directory, double lease_seconds)
      : store(directory), scheduler(store, lease_seconds) {
    UpgradeStore(store, [](const std::string& text) { std::cerr << text << '\n'; });
  }

  FileBudget files = FileBudget::Claim();
  Store store;
  Scheduler scheduler;
  std::unique_ptr<grpc::Service> for_clients = MakeCoordinatorService(store, scheduler);
  std::optional<DispatcherService> for_workers;
  std::unique_ptr<grpc::Server> server;
  Listener listener;
  int port = 0;
  std::jthread ticker;
};

Coordinator::Coordinator(const StoreDirectory& directory, const std::optional<Serving>& serving)
    : parts_(std::make_unique<Parts>(
          directory.path(), serving ? serving->lease_seconds : Scheduler::kUsualLeaseSeconds)) {
  if (serving) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  }
  grpc::ServerBuilder builder;
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Clients ping first, so the coordinator need ask only those that have stopped.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 3 * kKeepAliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kKeepAliveMilliseconds / 2);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, kHandshakeMilliseconds);
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, kIdleThreads);
  if (!parts_->listener.AddSocket(directory, HandOver(builder, grpc::InsecureServerCredentials(),
                                                      files().first_refused_on_socket))) {
    throw std::runtime_error("cannot make a socket in " + directory.path() +
                             "; put the store on a local disk");
  }
  if (serving) {
    parts_->port =
        parts_->listener.AddPort(serving->listen.host, serving->listen.port,
                                 HandOver(builder,
                                          serving->credentials ? GuardedPort(*serving->credentials)
                                                               : grpc::InsecureServerCredentials(),
                                          files().first_refused_on_port));
    if (parts_->port == 0) {
      throw std::runtime_error("cannot listen on " + serving->listen.ToString() +
                               "; is the port in use?");
    }
    parts_->scheduler.ResumeInterrupted();
  }
  builder.RegisterService(parts_->for_clients.get());
  parts_->for_workers.emplace(parts_->store, parts_->scheduler, builder);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) throw std::runtime_error("gRPC could not start its server");
  parts_->for_workers->Start();
  parts_->listener.Start();
  parts_->ticker = std::jthread([&parts = *parts_](const std::stop_token& stop) {
    grpc::HealthCheckServiceInterface* health = parts.server->GetHealthCheckService();
    for (bool had_room = true; Pause(kTickSeconds, stop);) {
      parts.scheduler.Tick();
      if (health != nullptr && parts.files.HasRoom() != had_room)
        health->SetServingStatus(had_room = !had_room);
    }
  });
}

Coordinator::~Coordinator() {
  parts_->listener.Stop();
  parts_->ticker = {};
  parts_->scheduler.Close();
  parts_->server->Shutdown(std::chrono::system_clock::now() + kShutdownGrace);
  parts_->for_workers->Stop();
}

const FileBudget& Coordinator::files() const { return parts_->files; }

std::string Coordinator::Trouble() const {
  if (parts_->scheduler.closed()) return "The coordinator is stopping.";
  if (const double still = parts_->scheduler.SecondsSinceTick(); still > kStuckSeconds)
    return absl::StrFormat("The scheduler has stood still for %.0f s.", still);
  if (files().HasRoom()) return "";
  return absl::StrFormat(
      "New connections are refused, because the coordinator is near its limit of %d open files. "
      "Raise the hard limit, or run fewer worker processes with more threads each.",
      files().limit);
}

int Coordinator::port() const { return parts_->port; }

std::shared_ptr<grpc::Channel> Coordinator::InProcessChannel() const {
  return parts_->server->InProcessChannel(ClientArguments());
}

Scheduler& Coordinator::scheduler() const { return parts_->scheduler; }

const Store& Coordinator::store() const { return parts_->store; }

}  // namespace subfloor
