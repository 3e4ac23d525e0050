#include "common/wire/rpc/credentials.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Far larger than a certificate chain, a key or a token.
constexpr size_t kMaxFileBytes = 1 << 20;
// A shorter token could be guessed.
constexpr size_t kShortestToken = 16;

std::string ReadText(const std::string& folder, const char* name, const char* roles) {
  const std::filesystem::path path = std::filesystem::path(folder) / name;
  std::error_code unreadable;
  if (!std::filesystem::exists(path, unreadable) && !unreadable) {
    Refuse("--credentials: %s has no %s; give the %s folder that `subfloor credentials` made",
           folder, name, roles);
  }
  return DecodeText(ReadFile(path, kMaxFileBytes));
}

std::string ReadPem(const std::string& folder, const char* name, const char* roles) {
  std::string text = ReadText(folder, name, roles);
  if (text.find("-----BEGIN ") == std::string::npos)
    Refuse("%s/%s: is not a PEM file", folder, name);
  return text;
}

std::string ReadToken(const std::string& folder, const char* name, const char* roles) {
  std::string token(Trim(ReadText(folder, name, roles)));
  if (token.size() < kShortestToken || token.size() > 1000 ||
      !std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; })) {
    Refuse("%s/%s: a token is one word of %d to 1000 ASCII characters", folder, name,
           kShortestToken);
  }
  return token;
}

}  // namespace

Credentials ReadCredentials(const std::string& folder) {
  const char* roles = "client or worker";
  return {ReadPem(folder, "ca.pem", roles), ReadToken(folder, "token", roles)};
}

ServerCredentials ReadServerCredentials(const std::string& folder) {
  const char* role = "coordinator";
  ServerCredentials all{folder + "/cert.pem",
                        folder + "/key.pem",
                        ReadPem(folder, "cert.pem", role),
                        ReadPem(folder, "key.pem", role),
                        ReadToken(folder, "client.token", role),
                        ReadToken(folder, "worker.token", role),
                        ReadToken(folder, "monitor.token", role)};
  if (std::set{all.client_token, all.worker_token, all.monitor_token}.size() < 3) {
    Refuse("--credentials: two roles in %s have the same token", folder);
  }
  return all;
}

}  // namespace subfloor
