#include "server/service/coordinator.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <thread>

#include "common/pause.h"
#include "common/wire/chunks.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "server/service/access.h"
#include "server/service/services.h"

namespace subfloor {

struct Coordinator::Parts {
  Parts(const std::string& directory, double lease_seconds)
      : store(directory), scheduler(store, lease_seconds) {}

  Store store;
  Scheduler scheduler;
  std::unique_ptr<grpc::Service> for_clients = MakeCoordinatorService(store, scheduler);
  std::unique_ptr<grpc::Service> for_workers = MakeDispatcherService(store, scheduler);
  std::unique_ptr<grpc::Server> server;
  int port = 0;
  std::jthread ticker;
};

Coordinator::Coordinator(const StoreDirectory& directory, const std::optional<Serving>& serving)
    : parts_(std::make_unique<Parts>(
          directory.path(), serving ? serving->lease_seconds : Scheduler::kUsualLeaseSeconds)) {
  if (serving) {
    parts_->scheduler.ResumeInterrupted();
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  }
  grpc::ServerBuilder builder;
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Otherwise two coordinators could share a port, and each get half the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 3 * kKeepAliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kKeepAliveMilliseconds / 2);
  // Idle threads are kept for the next call, and not started anew for each.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 16);
  builder.AddListeningPort(directory.SocketAddress(), grpc::InsecureServerCredentials());
  if (serving) {
    builder.AddListeningPort(serving->listen.ToString(),
                             serving->credentials ? GuardedPort(*serving->credentials)
                                                  : grpc::InsecureServerCredentials(),
                             &parts_->port);
  }
  builder.RegisterService(parts_->for_clients.get());
  builder.RegisterService(parts_->for_workers.get());
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) {
    throw std::runtime_error(
        serving
            ? "cannot listen on " + serving->listen.ToString() + "; is the port in use?"
            : "cannot make a socket in " + directory.path() + "; put the store on a local disk");
  }
  parts_->ticker = std::jthread([&scheduler = parts_->scheduler](const std::stop_token& stop) {
    while (Pause(0.05, stop)) scheduler.Tick();
  });
}

Coordinator::~Coordinator() {
  parts_->scheduler.Close();
  parts_->server->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
}

int Coordinator::port() const { return parts_->port; }

std::shared_ptr<grpc::Channel> Coordinator::InProcessChannel() const {
  return parts_->server->InProcessChannel(ClientArguments());
}

Scheduler& Coordinator::scheduler() const { return parts_->scheduler; }

}  // namespace subfloor
