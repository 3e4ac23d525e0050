#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace subfloor {

// The blobs that have been sent for a job, and that it may not have marked as used yet: a code
// before its job is submitted, and a task's output before its report. Not thread-safe.
class Uploads {
 public:
  // Long enough for a person to send a code and submit its job later the same day.
  static constexpr double kCodeSeconds = 24 * 3600;

  // Each sending of a code waits for one claim, by the job that is submitted with it.
  void AddCode(const std::string& hash, double now);
  void ClaimCode(const std::string& hash);
  // The task that sent the blob has a lease with an id up to `last_lease`.
  void AddTaskBlob(const std::string& hash, uint64_t last_lease) { outputs_[hash] = last_lease; }

  // Forgets old codes, and the outputs of leases that have all ended.
  void Expire(uint64_t lowest_lease, double now);
  std::set<std::string> Hashes() const;

 private:
  struct SentCode {
    int unclaimed = 0;
    double sent_at = 0;
  };

  std::map<std::string, SentCode> codes_;
  std::map<std::string, uint64_t> outputs_;
};

}  // namespace subfloor
