#pragma once

#include <string>

namespace subfloor {

// What a client or a worker needs to reach a coordinator over TLS.
struct Credentials {
  std::string authority;  // The PEM certificates that the coordinator's must come from.
  std::string token;
};

// What a coordinator needs to serve over TLS.
struct ServerCredentials {
  std::string certificate_path;
  std::string key_path;
  std::string certificate;
  std::string key;
  std::string client_token;
  std::string worker_token;
  std::string monitor_token;
};

// Each reads one role's folder from `subfloor credentials`, and throws InputError.
Credentials ReadCredentials(const std::string& folder);
ServerCredentials ReadServerCredentials(const std::string& folder);

}  // namespace subfloor
