#pragma once

#include <memory>
#include <stop_token>
#include <string>

#include <atomic>
#include "common/code/code.h"

namespace subfloor {

// The coordinator's blobs, by content hash. Thread-safe.
class Blobs {
 public:
  virtual ~Blobs() = default;
  virtual std::shared_ptr<const std::string> Get(const std::string& hash) = 0;
  virtual std::string Put(const std::string& bytes) = 0;
};

// What a running task can reach.
struct TaskContext {
  Blobs& blobs;
  std::stop_token stop;
  std::atomic<float>* done = nullptr;  // For the fraction of a long task that is.

  Code GetCode(const std::string& hash) const;
};

}  // namespace subfloor
