#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "common/wire/rpc/credentials.h"
#include "grpcpp/channel.h"
#include "grpcpp/support/channel_arguments.h"

namespace subfloor {

// The other side could not be reached, went away or was overloaded. Trying again may help.
class Unreachable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws what a failed call stands for: InputError, Unreachable or std::runtime_error.
void CheckCall(const grpc::Status& status);

struct Address {
  std::string host;  // An IPv6 address keeps its brackets.
  int port = 0;

  // From HOST:PORT. Throws InputError, naming `flag`.
  static Address Parse(const std::string& text, const std::string& flag);

  bool IsLoopback() const;
  std::string ToString() const { return host + ":" + std::to_string(port); }
};

// Either end of a silent connection asks this often whether the other is still there. gRPC
// advises clients against less, and it equals the usual lease.
inline constexpr int kKeepAliveMilliseconds = 10'000;

grpc::ChannelArguments ClientArguments();

// `target` is in gRPC's naming syntax. The channel connects, and reconnects, on demand.
std::shared_ptr<grpc::Channel> Dial(const std::string& target,
                                    const std::optional<Credentials>& credentials = {});

}  // namespace subfloor
