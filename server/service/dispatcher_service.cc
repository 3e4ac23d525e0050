#include "common/decoder/settings.h"
#include "common/wire/chunks.h"
#include "server/service/guarded.h"
#include "server/service/services.h"
#include "subfloor/v1/dispatcher.grpc.pb.h"

namespace subfloor {
namespace {

using grpc::ServerContext;
using grpc::Status;

constexpr double kLeaseWaitSeconds = 3;

class DispatcherService final : public v1::Dispatcher::Service {
 public:
  DispatcherService(Store& store, Scheduler& scheduler) : store_(store), scheduler_(scheduler) {}

  Status LeaseTask(ServerContext* context, const v1::LeaseRequest* request,
                   v1::Lease* reply) override {
    if (request->kernel_version() != kKernelVersion) {
      return {grpc::StatusCode::FAILED_PRECONDITION,
              absl::StrFormat("this worker has kernel version %d and the coordinator has %d; run "
                              "the same release on both",
                              request->kernel_version(), kKernelVersion)};
    }
    return Guarded(scheduler_, [&] {
      *reply = scheduler_.Lease(request->worker(), kLeaseWaitSeconds,
                                [&] { return !context->IsCancelled(); });
    });
  }

  Status Heartbeat(ServerContext* /*context*/, const v1::LeaseIds* request,
                   v1::LeaseIds* reply) override {
    return Timed(scheduler_, __func__, [&] { *reply = scheduler_.Heartbeat(*request); });
  }

  Status ReportTask(ServerContext* /*context*/, const v1::TaskReport* request,
                    v1::TaskReceipt* /*reply*/) override {
    return Timed(scheduler_, __func__, [&] { scheduler_.Report(*request); });
  }

  Status GetBlob(ServerContext* /*context*/, const v1::ContentHash* request,
                 grpc::ServerWriter<v1::Chunk>* writer) override {
    return Timed(scheduler_, __func__,
                 [&] { WriteChunks(store_.GetBlob(request->hash()), *writer); });
  }

  Status PutBlob(ServerContext* context, grpc::ServerReader<v1::Chunk>* reader,
                 v1::ContentHash* reply) override {
    return Timed(scheduler_, __func__, [&] {
      const std::string bytes = ReadChunks(*reader);
      if (!context->IsCancelled()) reply->set_hash(store_.PutBlob(bytes));
      store_.Sync();
    });
  }

 private:
  Store& store_;
  Scheduler& scheduler_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeDispatcherService(Store& store, Scheduler& scheduler) {
  return std::make_unique<DispatcherService>(store, scheduler);
}

}  // namespace subfloor
