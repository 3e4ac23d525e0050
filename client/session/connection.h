#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "client/command.h"
#include "common/code/code.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// The way to a coordinator, from the flags of ConnectionFlags. Without --server it is the one that
// already has the store open, or else one inside this process. A call that finds the coordinator
// gone connects again, which may make this process the coordinator, and is repeated. Calls throw
// as CheckCall does. Not thread-safe.
class Connection {
 public:
  explicit Connection(const Arguments& arguments);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  bool remote() const;
  // The flag that later commands need to find the same jobs: " --store DIR", say, or nothing.
  const std::string& flag() const;

  // Runs worker threads in this process for as long as the connection lasts.
  void Work(int threads);

  std::string PutCode(const Code& code);
  Code GetCode(const std::string& hash);

  v1::Job Submit(const v1::JobSpec& spec);
  v1::Job Get(const std::string& id);
  v1::Job Pause(const std::string& id);
  v1::Job Resume(const std::string& id);
  v1::Job Cancel(const std::string& id);
  v1::Job Delete(const std::string& id);
  v1::JobList List();
  v1::WorkerList Workers();
  // Copies the store to a new directory, and returns the number of jobs in it.
  size_t Backup(const std::string& directory);
  v1::FailureList Failures(const std::string& id, uint32_t first, uint32_t count);

  // Shows each update of a job until it stops running or `stop` is requested, and returns the
  // last. It waits for a lost coordinator for as long as that takes.
  v1::Job Watch(v1::Job job, const std::function<void(const v1::Job&)>& show,
                const std::stop_token& stop);

 private:
  class Link;
  std::unique_ptr<Link> link_;
};

}  // namespace subfloor
