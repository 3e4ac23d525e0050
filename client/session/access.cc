#include "client/session/access.h"

#include <cstdlib>

namespace subfloor {

std::optional<std::string> CredentialsFolder(const Arguments& arguments) {
  if (arguments.Has("--credentials")) return arguments.Get("--credentials");
  const char* folder = secure_getenv("SUBFLOOR_CREDENTIALS");
  return folder != nullptr && folder[0] != '\0' ? std::optional<std::string>(folder) : std::nullopt;
}

std::optional<Credentials> CredentialsOf(const Arguments& arguments) {
  const std::optional<std::string> folder = CredentialsFolder(arguments);
  return folder ? std::optional(ReadCredentials(*folder)) : std::nullopt;
}

std::string ConnectionHint(bool with_credentials) {
  return with_credentials ? "is `subfloor serve` running there with the same credentials, made for "
                            "that host name?"
                          : "is `subfloor serve` running there, and does it need --credentials?";
}

}  // namespace subfloor
