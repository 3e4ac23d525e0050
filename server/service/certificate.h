#pragma once

#include "common/wire/rpc/credentials.h"

#include <string>
#include <vector>

namespace subfloor {

// Both are PEM.
struct Certificate {
  std::string certificate;
  std::string key;
};

inline constexpr int kCertificateDays = 5 * 365;

// A new P-256 key, and a self-signed certificate for these names and IP addresses. Throws
// InputError for a host that is neither.
Certificate MakeCertificate(const std::vector<std::string>& hosts);

// Throws InputError unless the certificate is in date and goes with the key.
void CheckCertificate(const ServerCredentials& credentials);

// 256 random bits in hexadecimal.
std::string MakeToken();

}  // namespace subfloor
