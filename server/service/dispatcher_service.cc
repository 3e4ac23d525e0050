#include <future>
#include <thread>

#include "common/decoder/settings.h"
#include "common/mutex.h"
#include "common/wire/rpc/chunks.h"
#include "grpcpp/server_builder.h"
#include "server/service/guarded.h"
#include "server/service/services.h"
#include "subfloor/v1/dispatcher.grpc.pb.h"

namespace subfloor {
namespace {

using grpc::ServerContext;
using grpc::Status;

using AsyncDispatcher = v1::Dispatcher::WithAsyncMethod_LeaseTask<v1::Dispatcher::Service>;

// An idle worker is heard from this often, and is listed for 5 s after that.
constexpr double kLeaseWaitSeconds = 3;

// One LeaseTask call, from before it arrives until it has been answered and has ended, when it
// deletes itself. Each tag in the queue is an Event.
class LeaseCall {
 public:
  using Event = std::function<void(bool ok)>;

  LeaseCall(AsyncDispatcher& service, grpc::ServerCompletionQueue& queue, Scheduler& scheduler,
            Event& arrived)
      : scheduler_(scheduler) {
    context_.AsyncNotifyWhenDone(&ended_);
    service.RequestLeaseTask(&context_, &request_, &writer_, &queue, &queue, &arrived);
  }

  void Begin() {
    Status status = CheckKernelVersion();
    if (status.ok()) {
      status = Guarded(scheduler_, [&] {
        ticket_ = scheduler_.Ask(request_, kLeaseWaitSeconds,
                                 [this](const std::optional<v1::Lease>& lease) { Answer(lease); });
      });
    }
    if (!ticket_) writer_.FinishWithError(status, &answered_);
  }

 private:
  Status CheckKernelVersion() const {
    if (request_.kernel_version() == kKernelVersion) return Status::OK;
    return {grpc::StatusCode::FAILED_PRECONDITION,
            absl::StrFormat("this worker has kernel version %d and the coordinator has %d; run "
                            "the same release on both",
                            request_.kernel_version(), kKernelVersion)};
  }

  // Runs on whichever thread found the task. Everything else runs on the queue's thread.
  void Answer(const std::optional<v1::Lease>& lease) {
    const MutexLock lock(answering_);
    if (!lease) return writer_.FinishWithError(Stopping(), &answered_);
    lease_id_ = lease->id();
    writer_.Finish(*lease, Status::OK, &answered_);
  }

  // Waits for Answer to return, since its event can come first and may delete the call.
  uint64_t LeaseId() {
    const MutexLock lock(answering_);
    return lease_id_;
  }

  void OnAnswered(bool sent) {
    if (const uint64_t id = LeaseId(); !sent && id != 0) {
      v1::TaskReport undone;
      undone.set_lease_id(id);
      scheduler_.Report(undone);
    }
    if (--events_due_ == 0) delete this;
  }

  void OnEnded() {
    if (ticket_ && context_.IsCancelled()) scheduler_.Withdraw(*ticket_);
    if (--events_due_ == 0) delete this;
  }

  Scheduler& scheduler_;
  ServerContext context_;
  v1::LeaseRequest request_;
  grpc::ServerAsyncResponseWriter<v1::Lease> writer_{&context_};
  std::optional<uint64_t> ticket_;
  Mutex answering_;
  uint64_t lease_id_ = 0;
  int events_due_ = 2;
  Event answered_ = [this](bool sent) { OnAnswered(sent); };
  Event ended_ = [this](bool /*ok*/) { OnEnded(); };
};

}  // namespace

class DispatcherService::Calls final : public AsyncDispatcher {
 public:
  Calls(Store& store, Scheduler& scheduler, grpc::ServerBuilder& builder)
      : store_(store), scheduler_(scheduler), queue_(builder.AddCompletionQueue()) {
    builder.RegisterService(this);
  }

  void Start() {
    thread_ = std::jthread([this] {
      // A call that is still expected when the server shuts down gets no event but this one.
      std::unique_ptr<LeaseCall> expected;
      LeaseCall::Event arrived = [&](bool ok) {
        if (!ok) return no_more_calls_.set_value();
        LeaseCall* call = expected.release();
        expected = std::make_unique<LeaseCall>(*this, *queue_, scheduler_, arrived);
        call->Begin();
      };
      expected = std::make_unique<LeaseCall>(*this, *queue_, scheduler_, arrived);
      void* tag = nullptr;
      for (bool ok = false; queue_->Next(&tag, &ok);) {
        // A copy, because the event may delete its call.
        const LeaseCall::Event event = *static_cast<LeaseCall::Event*>(tag);
        event(ok);
      }
    });
  }

  // Nothing may be put on a queue that is shut down, so the last call must have been answered.
  void Stop() {
    no_more_calls_.get_future().wait();
    queue_->Shutdown();
    thread_.join();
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
      if (!context->IsCancelled()) reply->set_hash(scheduler_.PutTaskBlob(bytes));
      store_.Sync();
    });
  }

 private:
  Store& store_;
  Scheduler& scheduler_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::promise<void> no_more_calls_;
  std::jthread thread_;
};

DispatcherService::DispatcherService(Store& store, Scheduler& scheduler,
                                     grpc::ServerBuilder& builder)
    : calls_(std::make_unique<Calls>(store, scheduler, builder)) {}

DispatcherService::~DispatcherService() = default;

void DispatcherService::Start() { calls_->Start(); }
void DispatcherService::Stop() { calls_->Stop(); }

}  // namespace subfloor
