// Runs a job on a simulated cluster with more threads than it can use. Every task is really done,
// and takes the CPU time that it took here. Prints the work, the time to the end, and their ratio.
// Usage: critical_path JOB_AS_YAML

#include <ctime>
#include <iostream>
#include <map>
#include <queue>

#include "absl/strings/str_format.h"
#include "tests/server/bench.h"

namespace subfloor {
namespace {

double CpuSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

class Cluster {
 public:
  explicit Cluster(const std::string& yaml) : id_(bench_.Submit(yaml)) {
    constexpr int kThreads = 2048;
    for (int thread = 0; thread < kThreads; ++thread) Ask(thread);
  }
  ~Cluster() { bench_.Close(); }

  void Run() {
    // As often as a coordinator looks at its jobs.
    constexpr double kTick = 0.05;
    for (double next_tick = kTick; bench_.Running(id_);) {
      for (; !leased_.empty(); leased_.pop()) Begin(leased_.front().first, leased_.front().second);
      if (!running_.empty() && running_.begin()->first < next_tick) {
        bench_.now = running_.begin()->first;
        End(running_.extract(running_.begin()).mapped());
        continue;
      }
      bench_.now = std::exchange(next_tick, next_tick + kTick);
      v1::LeaseIds held;
      for (const auto& [end, task] : running_) held.add_ids(task.report.lease_id());
      bench_.scheduler->Heartbeat(held);
      bench_.scheduler->Tick();
    }
    const v1::Job job = bench_.scheduler->Get(id_);
    if (job.state() != v1::Job::DONE) throw std::runtime_error(job.error());
    std::cout << absl::StrFormat("%.1f %.2f %.0f\n", work_, bench_.now, work_ / bench_.now);
  }

 private:
  struct Task {
    int thread;
    v1::TaskReport report;
  };

  void Ask(int thread) {
    v1::LeaseRequest request;
    request.mutable_worker()->set_id(std::to_string(thread));
    request.set_schema(Schema::OwnText());
    bench_.scheduler->Ask(request, 1e9, [this, thread](const std::optional<v1::Lease>& lease) {
      if (lease && lease->id() != 0) leased_.emplace(thread, *lease);
    });
  }

  void Begin(int thread, const v1::Lease& lease) {
    const double start = CpuSeconds();
    v1::TaskReport report = bench_.Do(lease).value();
    report.set_seconds(CpuSeconds() - start);
    running_.emplace(bench_.now + report.seconds(), Task{thread, report});
  }

  // A task that the job has stopped wanting is no part of its work.
  void End(const Task& task) {
    v1::LeaseIds held;
    held.add_ids(task.report.lease_id());
    if (bench_.scheduler->Heartbeat(held).ids().empty()) work_ += task.report.seconds();
    bench_.scheduler->Report(task.report);
    Ask(task.thread);
  }

  Bench bench_;
  std::string id_;
  std::queue<std::pair<int, v1::Lease>> leased_;
  std::multimap<double, Task> running_;  // By when they end.
  double work_ = 0;
};

}  // namespace
}  // namespace subfloor

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: critical_path JOB_AS_YAML\n";
    return 2;
  }
  subfloor::Cluster(argv[1]).Run();
}
