#include "common/wire/messages/content_hash.h"

#include <openssl/sha.h>

#include "absl/strings/escaping.h"

namespace subfloor {

std::string HashOf(std::string_view bytes) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return absl::BytesToHexString(digest);
}

}  // namespace subfloor
