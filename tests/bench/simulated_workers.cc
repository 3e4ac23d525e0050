// Real workers, each with a connection of its own, that sleep instead of decoding. The tasks of
// an estimate need real results: those of one round are alike, so one is done and the others sleep
// as long as it took.
// Usage: simulated_workers HOST:PORT COUNT TASK_SECONDS RUN_SECONDS

#include <sys/resource.h>
#include <deque>
#include <iostream>

#include <chrono>
#include <map>
#include <mutex>
#include "common/mutex.h"
#include "common/pause.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/stable_bytes.h"
#include "common/wire/rpc/route.h"
#include "common/wire/rpc/rpc.h"
#include "worker/tasks/tasks.h"
#include "worker/worker.h"

namespace subfloor {
namespace {

std::optional<v1::TaskResult> AsOneOfItsRound(const v1::TaskSpec& task,
                                              const TaskContext& context) {
  struct Done {
    std::once_flag once;
    std::optional<v1::TaskResult> result;
    std::chrono::duration<double> time{};
  };
  static Mutex mutex;
  static std::map<std::string, Done> rounds;
  v1::TaskSpec any = task;
  if (any.has_trials()) any.mutable_trials()->clear_first_trial();
  if (any.has_ladder()) any.mutable_ladder()->clear_run();
  Done& done = [&]() -> Done& {
    const MutexLock lock(mutex);
    return rounds[HashOf(StableBytes(any))];
  }();
  const auto start = std::chrono::steady_clock::now();
  std::call_once(done.once, [&] {
    done.result = RunTask(task, {context.blobs, {}});
    done.time = std::chrono::steady_clock::now() - start;
  });
  const std::chrono::duration<double> left = start + done.time - std::chrono::steady_clock::now();
  return Pause(std::max(0.0, left.count()), context.stop) ? done.result : std::nullopt;
}

}  // namespace
}  // namespace subfloor

int main(int argc, char** argv) {
  using namespace subfloor;
  if (argc != 5) {
    std::cerr << "usage: simulated_workers HOST:PORT COUNT TASK_SECONDS RUN_SECONDS\n";
    return 2;
  }
  // This process holds the workers' ends of all the connections.
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);

  const int count = std::stoi(argv[2]);
  const double task_seconds = std::stod(argv[3]);
  Worker::Options options{
      .on_refused = [](const std::string& reason) { std::cerr << reason << '\n'; }};
  options.run = [&](const v1::TaskSpec& task,
                    const TaskContext& context) -> std::optional<v1::TaskResult> {
    if (!task.has_simulate()) return AsOneOfItsRound(task, context);
    if (!Pause(task_seconds, context.stop)) return std::nullopt;
    v1::TaskResult result;
    const auto& bounds = task.simulate().bounds();
    for (int i = 1; i < bounds.size(); ++i)
      result.mutable_simulate()->add_blocks()->set_frames(bounds[i] - bounds[i - 1]);
    return result;
  };

  std::deque<Worker> workers;
  for (int i = 0; i < count; ++i) {
    workers.emplace_back(std::make_shared<Route>(Dial(argv[1])), options);
    Pause(task_seconds / count, {});
  }
  Pause(std::stod(argv[4]), {});
}
