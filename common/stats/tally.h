#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "common/sets/classify.h"

namespace subfloor {

// A failed frame, with enough to decode it again.
struct FailedFrame {
  uint64_t frame = 0;
  int iterations = 0;
  Trap trap;
};

// Counts are exact, but a point keeps only its first failures as examples.
inline constexpr int kMaxExamples = 5000;
inline constexpr int kMaxExamplesOfClass = 500;
inline constexpr int kMaxExamplesNotConverged = 20;

// Applies those caps to failures that come in frame order.
class ExampleQuota {
 public:
  bool HasRoom(const SetClass& set_class) const;
  // Returns whether there was room.
  bool Take(const SetClass& set_class);

 private:
  std::map<SetClass, int> taken_;
  int total_ = 0;
};

// What happened in a run of consecutive frames.
struct Tally {
  uint64_t frames = 0;
  uint64_t frame_errors = 0;
  uint64_t undetected_errors = 0;
  uint64_t bit_errors = 0;
  uint64_t bit_error_squares = 0;  // Summed over the frames, for the interval of the BER.
  uint64_t block_errors = 0;       // With a sliding window: the wrong blocks of the chains.
  uint64_t block_error_squares = 0;
  uint64_t iterations = 0;
  std::vector<uint64_t> retried;  // The frames that reached each retry of the reads.
  std::map<SetClass, uint64_t> profile;
  std::vector<FailedFrame> examples;  // In frame order.
  ExampleQuota quota;

  // `later` comes after all the examples so far. It is dropped if a cap is reached.
  void AddExample(FailedFrame later);
  void Append(const Tally& later);
};

}  // namespace subfloor
