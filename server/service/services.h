#pragma once

#include <memory>

#include "grpcpp/impl/service_type.h"
#include "server/scheduler/scheduler.h"

namespace grpc {
class ServerBuilder;
}

namespace subfloor {

// The two services of the schema. The store and the scheduler must outlive them.

std::unique_ptr<grpc::Service> MakeCoordinatorService(Store& store, Scheduler& scheduler);

// One thread of its own takes every LeaseTask call, so a worker that waits holds none.
class DispatcherService {
 public:
  // Registers the service with `builder`.
  DispatcherService(Store& store, Scheduler& scheduler, grpc::ServerBuilder& builder);
  ~DispatcherService();
  DispatcherService(const DispatcherService&) = delete;
  DispatcherService& operator=(const DispatcherService&) = delete;

  // Once the server has started.
  void Start();
  // Once the scheduler has closed and the server has shut down, and before it is destroyed.
  void Stop();

 private:
  class Calls;
  std::unique_ptr<Calls> calls_;
};

}  // namespace subfloor
