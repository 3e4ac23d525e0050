#pragma once

#include <vector>

#include "common/sets/classify.h"
#include "worker/decoder/lane_decoder.h"

namespace subfloor {

// Reads the decisions of all lanes at once. `code` outlives it.
class LaneJudge {
 public:
  explicit LaneJudge(const Code& code);

  // For LaneDecoder::Iterate to fill.
  Decisions& decisions() { return decisions_; }

  LaneSet WrongLanes() const;
  // Those of `lanes` that leave one of the stretch's tested checks unsatisfied.
  LaneSet UnsatisfiedLanes(LaneSet lanes, const Stretch& stretch);
  WrongWord WordOf(int lane, Range variables);

 private:
  void AddBinary(int variable, const LaneSet* planes, LaneSet lanes);
  void AddTernary(int variable, const LaneSet* planes, LaneSet lanes);

  const Code& code_;
  int bits_;
  Decisions decisions_;
  std::vector<LaneSet> syndrome_;  // By check and bit. All zero between calls.
  std::vector<int> hits_;
};

}  // namespace subfloor
