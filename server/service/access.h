#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "common/wire/rpc/credentials.h"

namespace grpc {
class ServerCredentials;
}

namespace subfloor {

enum class Role { kClient, kWorker, kMonitor };

// The role whose token an Authorization header holds: as "Bearer TOKEN", or as the password of
// "Basic", which is what a browser sends.
std::optional<Role> RoleOf(const ServerCredentials& credentials, std::string_view authorization);

// TLS for a gRPC port, under which every call but the health check needs its role's token.
std::shared_ptr<grpc::ServerCredentials> GuardedPort(const ServerCredentials& credentials);

}  // namespace subfloor
