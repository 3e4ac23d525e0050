#pragma once

#include <chrono>
#include <set>
#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// A job's progress on stderr: one line that rewrites itself on a terminal, and a new line now and
// then in a log.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void Show(const v1::Job& job);
  // For work that is no job. The second may be called for every step.
  void Show(const std::string& doing) { Print(doing, ""); }
  void Show(const char* doing, size_t done, size_t all);

 private:
  using Clock = std::chrono::steady_clock;

  void Print(const std::string& text, const std::string& prefix_in_log);

  bool terminal_;
  std::set<std::string> advised_;  // The points, as the advice names them.
  Clock::time_point started_ = Clock::now();
  Clock::time_point counted_ = started_;
  Clock::duration next_log_ = std::chrono::seconds(1);
};

}  // namespace subfloor
