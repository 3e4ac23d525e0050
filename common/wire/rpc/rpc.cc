#include "common/wire/rpc/rpc.h"

#include <arpa/inet.h>

#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/rpc/chunks.h"
#include "grpcpp/create_channel.h"

namespace subfloor {

void CheckCall(const grpc::Status& status) {
  switch (status.error_code()) {
    case grpc::StatusCode::OK:
      return;
    case grpc::StatusCode::INVALID_ARGUMENT:
    case grpc::StatusCode::NOT_FOUND:
      throw InputError(status.error_message());
    case grpc::StatusCode::UNAVAILABLE:
    case grpc::StatusCode::CANCELLED:
    case grpc::StatusCode::DEADLINE_EXCEEDED:
      throw Unreachable(status.error_message());
    case grpc::StatusCode::RESOURCE_EXHAUSTED:
      // gRPC gives this both for a message past the limit and when it is short of threads or
      // memory.
      if (status.error_message().find("larger than max") == std::string::npos)
        throw Unreachable(status.error_message());
      [[fallthrough]];
    default:
      throw std::runtime_error(status.error_message());
  }
}

Address Address::Parse(const std::string& text, const std::string& flag) {
  const size_t colon = text.rfind(':');
  const std::string host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (colon == std::string::npos || host.empty() ||
      host.find_first_of(bracketed ? "/ " : "/ :") != std::string::npos) {
    Refuse("%s: %s is not HOST:PORT, as in 127.0.0.1:7410", flag, Quote(text));
  }
  return {host, static_cast<int>(ParseInteger(text.substr(colon + 1), flag + ": port", 0, 65535))};
}

bool Address::IsLoopback() const {
  in_addr ipv4{};
  if (inet_pton(AF_INET, host.c_str(), &ipv4) == 1) return ntohl(ipv4.s_addr) >> 24 == 127;
  return host == "localhost" || host == "[::1]";
}

grpc::ChannelArguments ClientArguments() {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // A site's web proxy is not the way to its coordinator.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // A coordinator that has just started is found soon, and one that is down is not flooded.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 3000);
  // A coordinator that restarts in a container has a new address, and the default is 30 s.
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 3000);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepAliveMilliseconds);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepAliveMilliseconds);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  return arguments;
}

std::shared_ptr<grpc::Channel> Dial(const std::string& target,
                                    const std::optional<Credentials>& credentials) {
  return grpc::CreateCustomChannel(
      target,
      credentials ? grpc::CompositeChannelCredentials(
                        grpc::SslCredentials({.pem_root_certs = credentials->authority}),
                        grpc::AccessTokenCredentials(credentials->token))
                  : grpc::InsecureChannelCredentials(),
      ClientArguments());
}

}  // namespace subfloor
