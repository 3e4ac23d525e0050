#pragma once

#include <atomic>
#include <stdexcept>
#include <stop_token>
#include <utility>

namespace subfloor {

// Ends work that was told to stop. It is no fault.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped before the end") {}
};

// While one lives, ThrowIfStopped on its thread obeys its token. So any long loop can stop, however
// deep it lies and whoever calls it.
class StopScope {
 public:
  // ReportProgress writes to `done`, if there is one.
  explicit StopScope(std::stop_token stop, std::atomic<float>* done = nullptr)
      : stop_(std::move(stop)), done_(done), outer_(std::exchange(Innermost(), this)) {}
  ~StopScope() { Innermost() = outer_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

  static bool StopRequested() {
    const StopScope* scope = Innermost();
    return scope != nullptr && scope->stop_.stop_requested();
  }

  // The fraction of the scope's work that is done, from a loop that takes most of its time.
  static void ReportProgress(double fraction) {
    if (const StopScope* scope = Innermost(); scope != nullptr && scope->done_ != nullptr)
      scope->done_->store(static_cast<float>(fraction), std::memory_order_relaxed);
  }

 private:
  static const StopScope*& Innermost() {
    thread_local const StopScope* scope = nullptr;
    return scope;
  }

  std::stop_token stop_;
  std::atomic<float>* done_;
  const StopScope* outer_;
};

// It costs a nanosecond or two.
inline void ThrowIfStopped() {
  if (StopScope::StopRequested()) throw Stopped();
}

}  // namespace subfloor
