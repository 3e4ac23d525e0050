#pragma once

#include <list>

#include "common/mutex.h"
#include "common/wire/rpc/route.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// Fetches each blob once for all the threads of a worker, and keeps the recent ones.
class RemoteBlobs final : public Blobs {
 public:
  explicit RemoteBlobs(Route& route) : route_(route) {}

  // Both throw Unreachable when the coordinator is.
  std::shared_ptr<const std::string> Get(const std::string& hash) override;
  std::string Put(const std::string& bytes) override;

 private:
  Route& route_;
  Mutex mutex_;
  // Newest first.
  std::list<std::pair<std::string, std::shared_ptr<const std::string>>> recent_
      ABSL_GUARDED_BY(mutex_);
};

}  // namespace subfloor
