#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "common/sets/classify.h"
#include "worker/decoder/lane_decoder.h"

namespace subfloor {

// Notices when the whole state of one lane repeats. The rest of that frame is then known, and need
// not be decoded. Biased trials would otherwise spend most of their time in traps. A digest only
// suggests a period, and a copy of the state proves it.
class RepeatWatch {
 public:
  void Reset();

  // Call it after each of a run of iterations. word() gives the lane's wrong decisions.
  bool Repeats(const LaneDecoder& decoder, int lane, uint64_t digest,
               const std::function<WrongWord()>& word);

  // Once it repeats: the wrong decisions after this many further iterations, from 1.
  const WrongWord& After(int iterations) const { return cycle_[(iterations - 1) % period_]; }

 private:
  std::vector<uint64_t> digests_;
  size_t period_ = 0;  // That is on trial.
  int misses_ = 0;
  std::vector<std::byte> saved_;
  std::vector<std::byte> present_;
  std::vector<WrongWord> cycle_;  // Since the state was saved.
};

}  // namespace subfloor
