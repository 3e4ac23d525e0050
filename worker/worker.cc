#include "worker/worker.h"

#include <unistd.h>
#include <array>
#include <atomic>
#include <condition_variable>
#include <map>
#include <random>
#include <thread>

#include "common/input_error.h"
#include "common/mutex.h"
#include "common/pause.h"
#include "common/text/words.h"
#include "common/wire/messages/schema.h"
#include "common/wire/rpc/chunks.h"
#include "common/wire/rpc/route.h"
#include "common/wire/rpc/rpc.h"
#include "subfloor/v1/dispatcher.grpc.pb.h"
#include "worker/plugin/plugin_process.h"
#include "worker/remote_blobs.h"
#include "worker/simd/targets.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

using std::chrono::seconds;

// As long as gRPC's longest wait between two attempts to connect.
constexpr double kLongestBackOff = 3;
// The coordinator answers within 3 s even when it has no task. The rest is for one that is busy.
constexpr seconds kLeaseDeadline{15};
// A report may be 64 MiB long, and is answered only once it is on disk.
constexpr seconds kReportDeadline{30};
// A worker that is exiting does not wait for a lost coordinator, as its leases lapse anyway.
constexpr seconds kLastReportDeadline{1};
// Half the usual lease, so that a second heartbeat can still be in time.
constexpr seconds kHeartbeatDeadline{5};

auto Deadline(seconds from_now) { return std::chrono::system_clock::now() + from_now; }

v1::LeaseRequest Introduction(int threads) {
  v1::LeaseRequest request;
  request.set_kernel_version(kKernelVersion);
  request.set_schema(Schema::OwnText());
  for (const std::string& hash : OfferedPlugins()) request.add_plugins(hash);
  std::random_device device;
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  v1::WorkerInfo& worker = *request.mutable_worker();
  worker.set_id(absl::StrFormat("%08x%08x", device(), device()));
  worker.set_host(Printable(host.data()));
  worker.set_threads(threads);
  worker.set_simd(CurrentSimd());
  return request;
}

bool IsRefusal(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  return code == grpc::FAILED_PRECONDITION || code == grpc::UNIMPLEMENTED ||
         code == grpc::UNAUTHENTICATED || code == grpc::PERMISSION_DENIED;
}

}  // namespace

class Worker::Loops {
 public:
  Loops(std::shared_ptr<Route> route, Options options)
      : route_(std::move(route)),
        options_(std::move(options)),
        request_(Introduction(options_.threads)) {
    threads_.emplace_back([this] { Beat(); });
    for (int i = 0; i < options_.threads; ++i) threads_.emplace_back([this] { Pull(); });
  }

  ~Loops() {
    draining_.request_stop();
    stopping_.request_stop();
  }
  Loops(const Loops&) = delete;
  Loops& operator=(const Loops&) = delete;

  void Drain(double longest) {
    draining_.request_stop();
    const MutexLock lock(mutex_);
    changed_.wait_for(mutex_, std::chrono::duration<double>(longest), [&] {
      mutex_.AssumeHeld();
      return in_hand_.empty();
    });
  }

 private:
  struct InHand {
    std::stop_source unwanted;
    const std::atomic<float>* done;
  };

  v1::Dispatcher::Stub Dispatcher() { return {route_->channel()}; }

  void Pull() {
    const std::stop_token draining = draining_.get_token();
    for (double back_off = 0; Pause(back_off, draining);) {
      grpc::ClientContext context;
      context.set_deadline(Deadline(kLeaseDeadline));
      const std::stop_callback cancel(draining, [&] { context.TryCancel(); });
      // Once the loss has been noted, waiting on the channel is what makes it reconnect promptly.
      context.set_wait_for_ready(back_off > 0);
      v1::Lease lease;
      const grpc::Status status = Dispatcher().LeaseTask(&context, request_, &lease);
      if (IsRefusal(status)) {
        if (draining_.request_stop()) options_.on_refused(status.error_message());
        return;
      }
      NoteConnection(status);
      back_off = status.ok() ? 0 : std::clamp(2 * back_off, 0.05, kLongestBackOff);
      if (status.ok() && lease.id() != 0) Serve(lease);
    }
  }

  void Serve(const v1::Lease& lease) {
    std::stop_source unwanted;
    std::atomic<float> done = 0;
    const std::stop_callback on_stop(stop_, [&] { unwanted.request_stop(); });
    heartbeat_seconds_ = std::max(lease.heartbeat_seconds(), 0.05);
    {
      const MutexLock lock(mutex_);
      in_hand_.emplace(lease.id(), InHand{unwanted, &done});
      changed_.notify_all();
      changed_.wait(mutex_, unwanted.get_token(), [&] {
        mutex_.AssumeHeld();
        return !lease.alone() || in_hand_.size() == 1;
      });
    }
    Deliver(Work(lease, {blobs_, unwanted.get_token(), &done}), unwanted.get_token());
    const MutexLock lock(mutex_);
    in_hand_.erase(lease.id());
    changed_.notify_all();
  }

  void Deliver(const v1::TaskReport& report, const std::stop_token& unwanted) {
    for (double back_off = 0.1;; back_off = std::min(2 * back_off, kLongestBackOff)) {
      grpc::ClientContext context;
      context.set_deadline(
          Deadline(stop_.stop_requested() ? kLastReportDeadline : kReportDeadline));
      v1::TaskReceipt receipt;
      const grpc::Status status = Dispatcher().ReportTask(&context, report, &receipt);
      if (status.ok() || IsRefusal(status) || !Pause(back_off, unwanted)) return;
    }
  }

  v1::TaskReport Work(const v1::Lease& lease, const TaskContext& context) {
    v1::TaskReport report;
    report.set_lease_id(lease.id());
    const auto start = std::chrono::steady_clock::now();
    try {
      CheckKnown(lease.task(), "it");
      if (auto result = options_.run(lease.task(), context)) {
        *report.mutable_result() = std::move(*result);
      }
    } catch (const Unreachable& error) {
      NoteConnection({grpc::UNAVAILABLE, error.what()});
    } catch (const InputError& error) {
      report.set_refusal(Printable(error.what()));
    } catch (const std::exception& error) {
      report.set_fault(Printable(error.what()));
    }
    report.set_seconds(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    if (const size_t bytes = report.ByteSizeLong(); bytes > kMaxMessageBytes) {
      report.set_fault(absl::StrFormat("its result is too large: %d bytes, and the limit is %d MiB",
                                       bytes, kMaxMessageBytes >> 20));
    }
    return report;
  }

  // Returns false if the worker stops first.
  bool AwaitLease() {
    const MutexLock lock(mutex_);
    return changed_.wait(mutex_, stop_, [&] {
      mutex_.AssumeHeld();
      return !in_hand_.empty();
    });
  }

  void Beat() {
    while (AwaitLease() && Pause(heartbeat_seconds_, stop_)) {
      v1::LeaseIds held;
      {
        const MutexLock lock(mutex_);
        for (const auto& [id, task] : in_hand_) {
          held.add_ids(id);
          if (*task.done > 0) (*held.mutable_done())[id] = *task.done;
        }
      }
      if (held.ids().empty()) continue;
      grpc::ClientContext context;
      context.set_deadline(Deadline(kHeartbeatDeadline));
      const std::stop_callback cancel(stop_, [&] { context.TryCancel(); });
      v1::LeaseIds unwanted;
      NoteConnection(Dispatcher().Heartbeat(&context, held, &unwanted));
      const MutexLock lock(mutex_);
      for (const uint64_t id : unwanted.ids()) {
        if (in_hand_.contains(id)) in_hand_.at(id).unwanted.request_stop();
      }
    }
  }

  void NoteConnection(const grpc::Status& status) {
    if (connected_.exchange(status.ok()) == status.ok() || draining_.stop_requested() ||
        !options_.on_connection)
      return;
    options_.on_connection(status.ok() ? "" : Printable(status.error_message()) + ".");
  }

  std::shared_ptr<Route> route_;
  Options options_;
  v1::LeaseRequest request_;
  RemoteBlobs blobs_{*route_};
  std::stop_source draining_;
  std::stop_source stopping_;
  std::stop_token stop_ = stopping_.get_token();
  std::atomic<bool> connected_ = true;
  std::atomic<double> heartbeat_seconds_ = 0;  // As the latest lease asked.
  Mutex mutex_;
  std::condition_variable_any changed_;
  std::map<uint64_t, InHand> in_hand_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::jthread> threads_;  // Last, so that they end before what they use.
};

Worker::Worker(std::shared_ptr<Route> route, Options options)
    : loops_(std::make_unique<Loops>(std::move(route), std::move(options))) {}

void Worker::Drain(double seconds) { loops_->Drain(seconds); }

Worker::~Worker() = default;

}  // namespace subfloor
