#include "server/scheduler/uploads.h"

namespace subfloor {

void Uploads::AddCode(const std::string& hash, double now) {
  SentCode& code = codes_[hash];
  ++code.unclaimed;
  code.sent_at = now;
}

void Uploads::ClaimCode(const std::string& hash) {
  const auto code = codes_.find(hash);
  if (code != codes_.end() && --code->second.unclaimed == 0) codes_.erase(code);
}

void Uploads::Expire(uint64_t lowest_lease, double now) {
  std::erase_if(codes_, [&](const auto& code) { return now - code.second.sent_at > kCodeSeconds; });
  std::erase_if(outputs_, [&](const auto& output) { return output.second < lowest_lease; });
}

std::set<std::string> Uploads::Hashes() const {
  std::set<std::string> hashes;
  for (const auto& [hash, code] : codes_) hashes.insert(hash);
  for (const auto& [hash, lease] : outputs_) hashes.insert(hash);
  return hashes;
}

}  // namespace subfloor
