#include "client/session/progress_line.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "absl/strings/str_format.h"
#include "common/report/text/listings.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr const char* kEraseLine = "\r\x1B[K";

// By a program that shows the line itself.
bool IsLineAskedFor() {
  return std::getenv("SUBFLOOR_PROGRESS") != nullptr;  // NOLINT(concurrency-mt-unsafe)
}

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

}  // namespace

ProgressLine::ProgressLine() : terminal_(isatty(STDERR_FILENO) != 0 || IsLineAskedFor()) {}

ProgressLine::~ProgressLine() {
  if (terminal_) std::cerr << kEraseLine;
}

void ProgressLine::Show(const v1::Job& job) {
  if (job.state() != v1::Job::RUNNING) return;
  const std::string& advice = job.progress().advice();
  if (!advice.empty() && advised_.insert(advice.substr(0, advice.find(" the FER"))).second)
    std::cerr << (terminal_ ? kEraseLine : "") + Printable(advice) + "\n";
  Print(DescribeProgress(job.progress()), "job " + job.id() + ", ");
}

void ProgressLine::Show(const char* doing, size_t done, size_t all) {
  if (Clock::now() - counted_ < std::chrono::milliseconds(250)) return;
  counted_ = Clock::now();
  Show(absl::StrFormat("%s, %s of %s", doing, GroupDigits(done), GroupDigits(all)));
}

void ProgressLine::Print(const std::string& text, const std::string& prefix_in_log) {
  const Clock::duration elapsed = Clock::now() - started_;
  if (terminal_) {
    std::cerr << kEraseLine + text.substr(0, TerminalWidth() - 1);
  } else if (elapsed >= next_log_) {
    std::cerr << prefix_in_log + text + "\n";
    next_log_ = elapsed + std::min<Clock::duration>(elapsed, std::chrono::minutes(1));
  }
}

}  // namespace subfloor
