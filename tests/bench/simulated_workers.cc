// Real workers, each with a connection of its own, that sleep instead of decoding.
// Usage: simulated_workers HOST:PORT COUNT TASK_SECONDS RUN_SECONDS

#include <sys/resource.h>
#include <deque>
#include <iostream>

#include "common/pause.h"
#include "common/wire/rpc/route.h"
#include "common/wire/rpc/rpc.h"
#include "worker/worker.h"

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
