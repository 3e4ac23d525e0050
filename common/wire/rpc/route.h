#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "common/mutex.h"
#include "grpcpp/channel.h"

namespace subfloor {

// The channel to a coordinator, which is made anew while it fails to connect. An old channel would
// wait up to 120 s before it looked up a name again, and gRPC has no setting for that. Thread-safe.
class Route {
 public:
  using Dialler = std::function<std::shared_ptr<grpc::Channel>()>;

  // A new channel has looked up its name four times by then, and next waits longer than 3 s, which
  // is the longest wait between two attempts to connect.
  static constexpr std::chrono::seconds kUsualPatience{5};

  // A channel that is failing is replaced once it is `patience` old.
  explicit Route(Dialler dial, std::chrono::seconds patience = kUsualPatience);

  // For a channel that has no name to look up, such as one within this process.
  explicit Route(std::shared_ptr<grpc::Channel> channel) : channel_(std::move(channel)) {}

  // For the next call.
  std::shared_ptr<grpc::Channel> channel();

 private:
  const Dialler dial_;
  const std::chrono::seconds patience_{};
  Mutex mutex_;
  std::shared_ptr<grpc::Channel> channel_ ABSL_GUARDED_BY(mutex_);
  std::chrono::steady_clock::time_point dialled_at_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace subfloor
