#pragma once

#include "worker/tasks/tasks.h"

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace subfloor {

class Route;

// Threads that pull tasks from a coordinator. They wait for one that is not there yet, and outlast
// its restarts. Destruction stops them, and hands unfinished tasks back.
class Worker {
 public:
  struct Options {
    int threads = 1;
    // The connection was lost, for this reason, or is back if that is empty. May be left out.
    std::function<void(const std::string&)> on_connection;
    // The coordinator will not have this worker. Its threads have given up.
    std::function<void(const std::string&)> on_refused;
    std::function<std::optional<v1::TaskResult>(const v1::TaskSpec&, const TaskContext&)> run =
        RunTask;
  };

  Worker(std::shared_ptr<Route> route, Options options);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // Takes no more tasks, and waits up to `seconds` for those in hand to be done and reported.
  void Drain(double seconds);

 private:
  class Loops;
  std::unique_ptr<Loops> loops_;
};

}  // namespace subfloor
