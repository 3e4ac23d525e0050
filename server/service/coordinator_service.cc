#include "common/recipes/recipes.h"
#include "common/wire/code_blob.h"
#include "common/wire/messages/nested.h"
#include "common/wire/rpc/chunks.h"
#include "common/wire/spec_codes.h"
#include "server/jobs/normalise.h"
#include "server/service/guarded.h"
#include "server/service/services.h"
#include "server/store/backup.h"
#include "subfloor/v1/coordinator.grpc.pb.h"

namespace subfloor {
namespace {

using grpc::ServerContext;
using grpc::Status;

// Often enough for a progress line to look alive.
constexpr double kWatchSeconds = 0.25;
// About a megabyte of usual failures. The schema promises this number.
constexpr uint32_t kMaxFailuresInPage = 1000;

class CoordinatorService final : public v1::Coordinator::Service {
 public:
  CoordinatorService(Store& store, Scheduler& scheduler) : store_(store), scheduler_(scheduler) {}

  Status PutCode(ServerContext* /*context*/, grpc::ServerReader<v1::Chunk>* reader,
                 v1::ContentHash* reply) override {
    return Timed(scheduler_, __func__, [&] {
      reply->set_hash(scheduler_.PutCode(CodeToBlob(CodeFromBlob(ReadChunks(*reader)))));
      store_.Sync();
    });
  }

  Status GetCode(ServerContext* /*context*/, const v1::ContentHash* request,
                 grpc::ServerWriter<v1::Chunk>* writer) override {
    return Timed(scheduler_, __func__,
                 [&] { WriteChunks(store_.GetBlob(request->hash()), *writer); });
  }

  Status SubmitJob(ServerContext* /*context*/, const v1::JobSpec* request,
                   v1::Job* reply) override {
    return Timed(scheduler_, __func__, [&] {
      v1::JobSpec spec = *request;
      SpecCodes codes;
      std::set<std::string> built_here;
      for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec)) {
        const std::string sent = code->hash();
        codes.Adopt(*code, CodeOf(*code));
        if (code->hash() != sent) built_here.insert(code->hash());
      }
      NormaliseSpec(spec, codes);
      for (const std::string& hash : built_here) scheduler_.PutCode(CodeToBlob(*codes(hash)));
      *reply = scheduler_.Submit(spec);
      if (request->has_revision() && request->revision() < spec.revision() &&
          !reply->has_notice()) {
        reply->set_notice(absl::StrFormat(
            "The job asks for revision %d of its procedure, and runs under revision %d, which has "
            "replaced it.",
            request->revision(), spec.revision()));
      }
    });
  }

  Status GetJob(ServerContext* /*context*/, const v1::JobRef* request, v1::Job* reply) override {
    return Timed(scheduler_, __func__, [&] { *reply = scheduler_.Get(request->id()); });
  }

  Status WatchJob(ServerContext* /*context*/, const v1::JobRef* request,
                  grpc::ServerWriter<v1::Job>* writer) override {
    return Guarded(scheduler_, [&] {
      v1::Job job = scheduler_.Get(request->id());
      while (!scheduler_.closed() && writer->Write(job) && job.state() == v1::Job::RUNNING) {
        job = scheduler_.Get(job.id(), kWatchSeconds);
      }
    });
  }

  Status ListJobs(ServerContext* /*context*/, const v1::ListJobsRequest* request,
                  v1::JobList* reply) override {
    return Timed(scheduler_, __func__, [&] { *reply = scheduler_.List(*request); });
  }

  Status PauseJob(ServerContext* /*context*/, const v1::JobRef* request, v1::Job* reply) override {
    return SetState(__func__, *request, v1::Job::PAUSED, *reply);
  }

  Status ResumeJob(ServerContext* /*context*/, const v1::JobRef* request, v1::Job* reply) override {
    return SetState(__func__, *request, v1::Job::RUNNING, *reply);
  }

  Status CancelJob(ServerContext* /*context*/, const v1::JobRef* request, v1::Job* reply) override {
    return SetState(__func__, *request, v1::Job::CANCELLED, *reply);
  }

  Status DeleteJob(ServerContext* /*context*/, const v1::JobRef* request, v1::Job* reply) override {
    return Timed(scheduler_, __func__, [&] { *reply = scheduler_.Delete(request->id()); });
  }

  Status ListFailures(ServerContext* /*context*/, const v1::ListFailuresRequest* request,
                      v1::FailureList* reply) override {
    const uint32_t count =
        request->count() == 0 ? kMaxFailuresInPage : std::min(request->count(), kMaxFailuresInPage);
    return Timed(scheduler_, __func__, [&] {
      *reply = scheduler_.Failures(request->job().id(), request->first(), count);
    });
  }

  Status ListWorkers(ServerContext* /*context*/, const v1::ListWorkersRequest* /*request*/,
                     v1::WorkerList* reply) override {
    return Timed(scheduler_, __func__, [&] { *reply = scheduler_.Workers(); });
  }

  Status Backup(ServerContext* /*context*/, const v1::BackupRequest* /*request*/,
                grpc::ServerWriter<v1::BackupPiece>* writer) override {
    return Guarded(scheduler_, [&] {
      SendBackup(store_, [&](const v1::BackupPiece& piece) {
        if (!writer->Write(piece)) throw std::runtime_error("the client has gone");
      });
    });
  }

 private:
  Status SetState(const char* method, const v1::JobRef& job, v1::Job::State state, v1::Job& reply) {
    return Timed(scheduler_, method, [&] { reply = scheduler_.SetState(job.id(), state); });
  }

  Code CodeOf(const v1::CodeSpec& spec) const {
    if (spec.has_file()) {
      Refuse(
          "code.file: a coordinator opens no files; send the code with PutCode and give its hash");
    }
    v1::CodeSpec rest = spec;
    rest.clear_source();
    rest.clear_name();
    rest.clear_origin();
    if (rest.ByteSizeLong() != 0)
      Refuse(
          "code: a coordinator takes a plain recipe or a hash; apply the other keys first, and "
          "send the code with PutCode");
    if (spec.has_recipe()) return BuildRecipe(spec.recipe());
    if (!spec.has_hash()) Refuse("the job has no code");
    return CodeFromBlob(store_.GetBlob(spec.hash()));
  }

  Store& store_;
  Scheduler& scheduler_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeCoordinatorService(Store& store, Scheduler& scheduler) {
  return std::make_unique<CoordinatorService>(store, scheduler);
}

}  // namespace subfloor
