#include "server/scheduler/fair_share.h"

#include <algorithm>

namespace subfloor {

void FairShare::Join(const std::string& job, int priority) {
  const double level = accounts_.empty() ? 0 : accounts_.at(Order().front()).used;
  accounts_.try_emplace(job, Account{priority, level}).first->second.priority = priority;
}

std::vector<std::string> FairShare::Order() const {
  std::vector<std::string> jobs;
  jobs.reserve(accounts_.size());
  for (const auto& [job, account] : accounts_) jobs.push_back(job);
  std::stable_sort(jobs.begin(), jobs.end(), [&](const std::string& a, const std::string& b) {
    return accounts_.at(a).used < accounts_.at(b).used;
  });
  return jobs;
}

void FairShare::Served(const std::string& job) {
  const double level = accounts_.at(job).used;
  for (auto& [other, account] : accounts_) account.used = std::max(account.used, level);
}

void FairShare::Charge(const std::string& job, double seconds) {
  Account& account = accounts_.at(job);
  account.used += seconds / account.priority;
}

}  // namespace subfloor
