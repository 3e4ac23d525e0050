#pragma once

#include "server/scheduler/scheduler.h"

#include <gtest/gtest.h>
#include <filesystem>

#include "client/spec/job_file.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "common/wire/code_blob.h"
#include "common/wire/spec_codes.h"
#include "server/jobs/normalise.h"
#include "worker/tasks/tasks.h"

namespace subfloor {

// A coordinator without the network, on a clock that the test moves.
class Bench final : public Blobs {
 public:
  static constexpr double kLease = 10;

  Bench() {
    directory = std::filesystem::temp_directory_path() / "subfloor-test-XXXXXX";
    if (mkdtemp(directory.data()) == nullptr) throw std::runtime_error("no temporary directory");
    Restart();
  }
  ~Bench() override {
    Close();
    std::filesystem::remove_all(directory);
  }

  void Close() {
    scheduler.reset();
    store.reset();
  }

  // As after a crash: nothing is saved on the way out.
  void Restart() {
    Close();
    scheduler.emplace(
        store.emplace(directory), kLease, [this] { return now; },
        [this](JobContext& context, v1::Job& job) { return driver(context, job); });
    scheduler->ResumeInterrupted();
  }

  std::shared_ptr<const std::string> Get(const std::string& hash) override {
    return std::make_shared<const std::string>(store->GetBlob(hash));
  }
  std::string Put(const std::string& bytes) override { return scheduler->PutTaskBlob(bytes); }

  std::string Submit(const std::string& yaml) {
    v1::JobSpec spec = ParseJobFile("job", yaml);
    SpecCodes codes;
    if (spec.has_code()) codes.Adopt(*spec.mutable_code(), BuildRecipe(spec.code().recipe()));
    for (const auto& [hash, code] : codes.all()) scheduler->PutCode(CodeToBlob(*code));
    NormaliseSpec(spec, codes);
    return scheduler->Submit(spec).id();
  }

  void Pass(double seconds) {
    for (const double end = now + seconds; now < end;) {
      now += 0.5;
      scheduler->Tick();
    }
  }

  v1::Lease Lease(const std::string& worker, const std::string& schema = Schema::OwnText()) {
    v1::LeaseRequest request;
    request.mutable_worker()->set_id(worker);
    request.mutable_worker()->set_host(worker);
    request.set_schema(schema);
    v1::Lease lease;
    scheduler->Ask(request, 0, [&](const auto& answer) { lease = answer.value(); });
    return lease;
  }

  // Leases a task and does it, without reporting.
  std::optional<v1::TaskReport> Work(double claimed_seconds = 0.25) {
    return Do(Lease("worker"), claimed_seconds);
  }

  std::optional<v1::TaskReport> Do(const v1::Lease& lease, double claimed_seconds = 0.25) {
    if (lease.id() == 0) return std::nullopt;
    v1::TaskReport report;
    report.set_lease_id(lease.id());
    report.set_seconds(claimed_seconds);
    try {
      *report.mutable_result() = *RunTask(lease.task(), {*this, {}});
    } catch (const InputError& error) {
      report.set_refusal(error.what());
    }
    ++tasks_done;
    return report;
  }

  bool Running(const std::string& id) { return scheduler->Get(id).state() == v1::Job::RUNNING; }

  // The job's result and stored failures, without the speeds.
  std::string Finish(const std::string& id) {
    while (Running(id)) {
      if (const auto report = Work()) scheduler->Report(*report);
      now += seconds_in_task;
      scheduler->Tick();
    }
    v1::Job job = scheduler->Get(id);
    EXPECT_EQ(job.state(), v1::Job::DONE) << job.error();
    job.clear_created();
    std::istringstream lines(job.DebugString() + scheduler->Failures(id, 0, 1000).DebugString());
    std::string figures;
    for (std::string line; std::getline(lines, line);) {
      if (line.find("per_second") == std::string::npos) figures += line + "\n";
    }
    return figures;
  }

  std::string directory;
  Driver driver = DriveJob;
  double now = 0;
  double seconds_in_task = 0.25;  // As Finish counts them.
  int tasks_done = 0;
  std::optional<Store> store;
  std::optional<Scheduler> scheduler;
};

inline std::string Sweep(const std::string& stop) {
  return "{code: tanner155, simulate: {channel: {ebn0: [1, 2.5]}, stop: {" + stop + "}}}";
}

}  // namespace subfloor
