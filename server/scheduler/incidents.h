#pragma once

#include <cstdint>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "server/scheduler/leases.h"

namespace subfloor {

// Something that held jobs up, for people to read.
struct Incident {
  int64_t unix_seconds = 0;
  std::string text;
  std::set<std::string> jobs;
};

// The latest of those since the coordinator started. Not thread-safe.
class Incidents {
 public:
  void AddRestart(std::set<std::string> jobs);
  void AddLosses(const std::vector<Leases::Lost>& losses);
  void AddDeparture(const Leases::Gone& gone);
  // For a worker that asks for a task. Notes it if it was lost, or if it `is_new` and one on its
  // host was.
  void Hear(const v1::WorkerInfo& worker, bool is_new);

  // The newest first.
  std::vector<Incident> Latest() const { return {all_.rbegin(), all_.rend()}; }

 private:
  struct Missing {
    std::string worker;
    std::string host;
    std::set<std::string> jobs;
  };

  void AddMissing(Missing missing, std::string text);
  void Add(std::string text, std::set<std::string> jobs);

  std::deque<Incident> all_;
  std::deque<Missing> missing_;
};

}  // namespace subfloor
