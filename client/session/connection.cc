#include "client/session/connection.h"

#include <algorithm>
#include <iostream>
#include <optional>

#include "client/session/access.h"
#include "common/input_error.h"
#include "common/pause.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"
#include "common/wire/rpc/chunks.h"
#include "common/wire/rpc/route.h"
#include "server/service/coordinator.h"
#include "server/store/backup.h"
#include "subfloor/v1/coordinator.grpc.pb.h"
#include "worker/worker.h"

namespace subfloor {
namespace {

using Stub = v1::Coordinator::Stub;

// Covers a quick restart of the coordinator, and still reports a wrong address soon.
constexpr std::chrono::seconds kPatienceWithAddress{3};
// A coordinator that is known to exist may be opening or closing a large store.
constexpr std::chrono::seconds kPatienceWithStore{60};
// Time for a TLS handshake across the world, and short enough not to delay Ctrl-C.
constexpr std::chrono::milliseconds kReconnectWait{500};
// Enough for the largest code, of 1 GiB, at 2 MB/s.
constexpr std::chrono::minutes kCallLimit{10};
// About a megabyte of usual jobs.
constexpr uint32_t kJobsInPage = 1000;

v1::JobRef Ref(const std::string& id) {
  v1::JobRef ref;
  ref.set_id(Printable(id));
  return ref;
}

}  // namespace

class Connection::Link {
 public:
  explicit Link(const Arguments& arguments) {
    if (arguments.Has("--server")) {
      if (arguments.Has("--store"))
        Refuse("--store: with --server, the work is kept on the server");
      server_ = Address::Parse(arguments.Get("--server"), "--server").ToString();
      flag_ = " --server " + server_;
      credentials_ = CredentialsOf(arguments);
      if (arguments.Has("--credentials"))
        flag_ += " --credentials " + ShellWord(arguments.Get("--credentials"));
    } else if (arguments.Has("--credentials")) {
      Refuse("--credentials: they are for a --server, and a local store needs none");
    } else if (arguments.Has("--store")) {
      directory_.emplace(arguments.Get("--store"));
      flag_ = " --store " + ShellWord(directory_->path());
    } else {
      directory_.emplace(StoreDirectory::DefaultPath());
    }
  }

  bool remote() const { return !directory_; }
  bool works_locally() const { return !remote() && threads_ > 0; }
  const std::string& flag() const { return flag_; }

  // For one call.
  Stub& stub() {
    if (!route_) Connect();
    return stub_.emplace(route_->channel());
  }

  void Work(int threads) {
    threads_ = threads;
    if (route_) StartWorker();
  }

  // A store may have a new owner, or none. A remote channel reconnects by itself, but only every
  // few seconds unless someone is waiting on it.
  void Reconnect() {
    if (remote())
      route_->channel()->WaitForConnected(std::chrono::system_clock::now() + kReconnectWait);
    if (remote() || coordinator_) return;
    worker_.reset();
    route_.reset();
  }

  // Repeats `attempt` while the coordinator is out of reach, for a while.
  void Retry(const std::function<grpc::Status(Stub&, grpc::ClientContext&)>& attempt) {
    const auto give_up = std::chrono::steady_clock::now() +
                         (remote() && !answered_ ? kPatienceWithAddress : kPatienceWithStore);
    while (true) {
      grpc::ClientContext context;
      context.set_deadline(std::chrono::system_clock::now() + kCallLimit);
      try {
        CheckCall(attempt(stub(), context));
        answered_ = true;
        return;
      } catch (const Unreachable&) {
        if (std::chrono::steady_clock::now() > give_up) break;
      }
      subfloor::Pause(0.05, {});
      Reconnect();
    }
    throw Unreachable(remote() ? "cannot reach a coordinator at " + server_ + "; " +
                                     ConnectionHint(credentials_.has_value())
                               : directory_->path() + " is held by a process that does not answer");
  }

  template <typename Request, typename Reply>
  Reply Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Reply*),
             const Request& request) {
    Reply reply;
    Retry([&](Stub& stub, grpc::ClientContext& context) {
      return (stub.*method)(&context, request, &reply);
    });
    return reply;
  }

 private:
  void Connect() {
    if (!remote() && directory_->TryOwn()) {
      route_ = std::make_shared<Route>(
          coordinator_.emplace(*directory_, std::nullopt).InProcessChannel());
    } else {
      route_ = std::make_shared<Route>([this] {
        return Dial(remote() ? "dns:///" + server_ : directory_->SocketAddress(), credentials_);
      });
    }
    if (threads_ > 0) StartWorker();
  }

  void StartWorker() {
    worker_.emplace(
        route_, Worker::Options{.threads = threads_, .on_refused = [](const std::string& reason) {
                                  std::cerr << "subfloor: this machine takes no tasks: " << reason
                                            << '\n';
                                }});
  }

  std::string server_;
  std::optional<Credentials> credentials_;
  std::string flag_;
  int threads_ = 0;
  bool answered_ = false;
  // Each of these needs those above it.
  std::optional<StoreDirectory> directory_;
  std::optional<Coordinator> coordinator_;
  std::shared_ptr<Route> route_;
  std::optional<Stub> stub_;
  std::optional<Worker> worker_;
};

Connection::Connection(const Arguments& arguments) : link_(std::make_unique<Link>(arguments)) {}
Connection::~Connection() = default;

bool Connection::remote() const { return link_->remote(); }
const std::string& Connection::flag() const { return link_->flag(); }
void Connection::Work(int threads) { link_->Work(threads); }

std::string Connection::PutCode(const Code& code) {
  const std::string blob = CodeToBlob(code);
  v1::ContentHash reply;
  link_->Retry([&](Stub& stub, grpc::ClientContext& context) {
    const auto writer = stub.PutCode(&context, &reply);
    WriteChunks(blob, *writer);
    writer->WritesDone();
    return writer->Finish();
  });
  return reply.hash();
}

Code Connection::GetCode(const std::string& hash) {
  v1::ContentHash request;
  request.set_hash(hash);
  std::string blob;
  link_->Retry([&](Stub& stub, grpc::ClientContext& context) {
    const auto reader = stub.GetCode(&context, request);
    blob = ReadChunks(*reader);
    return reader->Finish();
  });
  return CodeFromBlob(blob);
}

v1::Job Connection::Submit(const v1::JobSpec& spec) { return link_->Call(&Stub::SubmitJob, spec); }
v1::Job Connection::Get(const std::string& id) { return link_->Call(&Stub::GetJob, Ref(id)); }
v1::Job Connection::Pause(const std::string& id) { return link_->Call(&Stub::PauseJob, Ref(id)); }
v1::Job Connection::Resume(const std::string& id) { return link_->Call(&Stub::ResumeJob, Ref(id)); }
v1::Job Connection::Cancel(const std::string& id) { return link_->Call(&Stub::CancelJob, Ref(id)); }
v1::Job Connection::Delete(const std::string& id) { return link_->Call(&Stub::DeleteJob, Ref(id)); }

v1::JobList Connection::List() {
  v1::JobList all;
  v1::ListJobsRequest request;
  request.set_page_size(kJobsInPage);
  do {
    v1::JobList page = link_->Call(&Stub::ListJobs, request);
    for (v1::Job& job : *page.mutable_jobs()) *all.add_jobs() = std::move(job);
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

v1::WorkerList Connection::Workers() {
  return link_->Call(&Stub::ListWorkers, v1::ListWorkersRequest());
}

size_t Connection::Backup(const std::string& directory) {
  size_t jobs = 0;
  link_->Retry([&](Stub& stub, grpc::ClientContext& context) {
    BackupWriter writer(directory);
    context.set_deadline(std::chrono::system_clock::time_point::max());
    const auto reader = stub.Backup(&context, {});
    for (v1::BackupPiece piece; reader->Read(&piece);) writer.Add(piece);
    grpc::Status status = reader->Finish();
    if (status.ok()) jobs = writer.Finish();
    return status;
  });
  return jobs;
}

v1::FailureList Connection::Failures(const std::string& id, uint32_t first, uint32_t count) {
  v1::ListFailuresRequest request;
  *request.mutable_job() = Ref(id);
  request.set_first(first);
  request.set_count(count);
  return link_->Call(&Stub::ListFailures, request);
}

v1::Job Connection::Watch(v1::Job job, const std::function<void(const v1::Job&)>& show,
                          const std::stop_token& stop) {
  double back_off = 0;
  while (job.state() == v1::Job::RUNNING && !stop.stop_requested()) {
    try {
      grpc::ClientContext context;
      const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
      const auto reader = link_->stub().WatchJob(&context, Ref(job.id()));
      for (v1::Job update; reader->Read(&update); back_off = 0) show(job = update);
      CheckCall(reader->Finish());
    } catch (const Unreachable&) {
      back_off = std::clamp(2 * back_off, 0.05, remote() ? 3 : 0.05);
      if (job.state() != v1::Job::RUNNING || !subfloor::Pause(back_off, stop)) break;
      const int threads = job.progress().worker_threads();
      job.clear_progress();
      job.mutable_progress()->set_worker_threads(threads);
      job.mutable_progress()->set_stage("reconnecting to the coordinator");
      show(job);
      link_->Reconnect();
      // A local job runs only while the command that works on it does.
      if (link_->works_locally()) job = Resume(job.id());
    }
  }
  return job;
}

}  // namespace subfloor
