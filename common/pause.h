#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>

namespace subfloor {

// Sleeps for `seconds` or until a stop is requested. Returns whether to go on.
inline bool Pause(double seconds, const std::stop_token& stop) {
  std::mutex mutex;  // It guards nothing, but a wait needs one.
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(seconds),
                                         [] { return false; });
  return !stop.stop_requested();
}

}  // namespace subfloor
