#include "server/service/access.h"

#include <absl/strings/escaping.h>
#include <grpcpp/security/auth_metadata_processor.h>
#include <grpcpp/security/server_credentials.h>
#include <openssl/crypto.h>
#include <string>

#include "common/text/words.h"

namespace subfloor {
namespace {

bool SameToken(std::string_view given, const std::string& token) {
  return given.size() == token.size() &&
         CRYPTO_memcmp(given.data(), token.data(), token.size()) == 0;
}

std::string TokenOf(std::string_view authorization) {
  const std::vector<std::string_view> words = Split(Trim(authorization), " ");
  if (words.size() != 2) return "";
  if (Lowercase(words[0]) == "bearer") return std::string(words[1]);
  std::string pair;
  if (Lowercase(words[0]) != "basic" || !absl::Base64Unescape(std::string(words[1]), &pair))
    return "";
  return pair.substr(pair.find(':') + 1);
}

// It sees each call before any service does, so one that is added later is guarded too.
class Gate final : public grpc::AuthMetadataProcessor {
 public:
  explicit Gate(ServerCredentials credentials) : credentials_(std::move(credentials)) {}

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    const auto value = [&](const char* key) {
      const auto entry = metadata.find(key);
      return metadata.count(key) != 1
                 ? std::string_view()
                 : std::string_view(entry->second.data(), entry->second.size());
    };
    const std::string_view path = value(":path");
    if (path.starts_with("/grpc.health.v1.Health/")) return grpc::Status::OK;
    const std::optional<Role> role = RoleOf(credentials_, value("authorization"));
    if (!role)
      return {grpc::StatusCode::UNAUTHENTICATED,
              "the token is missing, or is not one of this coordinator's"};
    const bool for_workers = path.starts_with("/subfloor.v1.Dispatcher/");
    if (role == (for_workers ? Role::kWorker : Role::kClient)) return grpc::Status::OK;
    return {grpc::StatusCode::PERMISSION_DENIED,
            for_workers ? "this call needs the worker token" : "this call needs the client token"};
  }

 private:
  ServerCredentials credentials_;
};

}  // namespace

std::optional<Role> RoleOf(const ServerCredentials& credentials, std::string_view authorization) {
  const std::string token = TokenOf(authorization);
  if (SameToken(token, credentials.client_token)) return Role::kClient;
  if (SameToken(token, credentials.worker_token)) return Role::kWorker;
  if (SameToken(token, credentials.monitor_token)) return Role::kMonitor;
  return std::nullopt;
}

std::shared_ptr<grpc::ServerCredentials> GuardedPort(const ServerCredentials& credentials) {
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({credentials.key, credentials.certificate});
  std::shared_ptr<grpc::ServerCredentials> port = grpc::SslServerCredentials(options);
  port->SetAuthMetadataProcessor(std::make_shared<Gate>(credentials));
  return port;
}

}  // namespace subfloor
