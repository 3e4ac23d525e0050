#include "worker/decoder/repeat_watch.h"

namespace subfloor {

void RepeatWatch::Reset() {
  digests_.clear();
  period_ = 0;
  misses_ = 0;
}

bool RepeatWatch::Repeats(const LaneDecoder& decoder, int lane, uint64_t digest,
                          const std::function<WrongWord()>& word) {
  constexpr size_t kLongestPeriod = 12;
  constexpr int kMostMisses = 4;
  if (misses_ == kMostMisses) return false;
  const auto recurs_after = [&](size_t period) {
    return digests_[digests_.size() - period] == digest;
  };
  if (period_ > 0 && !recurs_after(period_)) period_ = 0;
  if (period_ > 0) cycle_.push_back(word());
  if (period_ > 0 && cycle_.size() == period_) {
    decoder.CopyState(lane, present_);
    if (present_ == saved_) return true;
    saved_.swap(present_);
    cycle_.clear();
    // The true period may be a multiple that the digest does not show, so it gives up in time.
    ++misses_;
  }
  for (size_t period = 1; period_ == 0 && period <= digests_.size(); ++period) {
    if (!recurs_after(period)) continue;
    period_ = period;
    decoder.CopyState(lane, saved_);
    cycle_.clear();
  }
  if (digests_.size() == kLongestPeriod) digests_.erase(digests_.begin());
  digests_.push_back(digest);
  return false;
}

}  // namespace subfloor
