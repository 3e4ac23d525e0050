#pragma once

#include <map>
#include <string>
#include <vector>

namespace subfloor {

// Shares the workers' time among jobs in proportion to their priorities. Not thread-safe.
class FairShare {
 public:
  // A new job starts level with the one that is furthest behind. A known one gets the priority.
  void Join(const std::string& job, int priority);
  void Leave(const std::string& job) { accounts_.erase(job); }
  // The job with the best claim first.
  std::vector<std::string> Order() const;
  // `job` has got a task. Those with a better claim had none to give, and save nothing up.
  void Served(const std::string& job);
  // Negative seconds are a refund.
  void Charge(const std::string& job, double seconds);

 private:
  struct Account {
    int priority;
    double used;  // Seconds over the priority.
  };

  std::map<std::string, Account> accounts_;
};

}  // namespace subfloor
