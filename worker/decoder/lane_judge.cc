#include "worker/decoder/lane_judge.h"

#include <algorithm>

namespace subfloor {

LaneJudge::LaneJudge(const Code& code)
    : code_(code),
      bits_(code.field().bits()),
      syndrome_(static_cast<size_t>(code.checks()) * bits_) {
  decisions_.variables.resize(code.n() + 1);
  decisions_.planes.resize(decisions_.variables.size() * bits_);
  hits_.resize(decisions_.planes.size());
}

LaneSet LaneJudge::WrongLanes() const {
  LaneSet wrong = 0;
  for (int i = 0; i < decisions_.count * bits_; ++i) wrong |= decisions_.planes[i];
  return wrong;
}

// Right variables add nothing to the syndrome, and in the floor nearly all are right.
LaneSet LaneJudge::UnsatisfiedLanes(LaneSet lanes, const Stretch& stretch) {
  if (lanes == 0) return 0;
  for (int i = 0; i < decisions_.count; ++i) {
    const int variable = decisions_.variables[i];
    const LaneSet* planes = &decisions_.planes[i * bits_];
    if (bits_ == 1) {
      const LaneSet plane = *planes & lanes;
      for (const int check : code_.variable_checks(variable)) syndrome_[check] ^= plane;
    } else if (code_.q() == 3) {
      AddTernary(variable, planes, lanes);
    } else {
      AddBinary(variable, planes, lanes);
    }
  }
  LaneSet unsatisfied = 0;
  for (int at = stretch.tested.first * bits_, end = stretch.tested.end * bits_; at < end; ++at) {
    unsatisfied |= syndrome_[at];
  }
  std::fill_n(syndrome_.begin() + stretch.reach.first * bits_, stretch.reach.size() * bits_, 0);
  return unsatisfied;
}

void LaneJudge::AddBinary(int variable, const LaneSet* planes, LaneSet lanes) {
  for (int bit = 0; bit < bits_; ++bit) {
    const LaneSet plane = planes[bit] & lanes;
    if (plane == 0) continue;
    for (const int edge : code_.variable_edges(variable)) {
      const unsigned image = code_.field().Multiply(code_.label(edge), 1 << bit);
      LaneSet* syndrome = &syndrome_[static_cast<size_t>(code_.check(edge)) * bits_];
      for (int k = 0; k < bits_; ++k) syndrome[k] ^= plane * (image >> k & 1);
    }
  }
}

// The two planes are the lanes with the values 1 and 2.
void LaneJudge::AddTernary(int variable, const LaneSet* planes, LaneSet lanes) {
  for (const int edge : code_.variable_edges(variable)) {
    const LaneSet one = planes[code_.label(edge) - 1] & lanes;
    const LaneSet two = planes[2 - code_.label(edge)] & lanes;
    LaneSet* sum = &syndrome_[static_cast<size_t>(code_.check(edge)) * 2];
    const LaneSet differ = (sum[0] | two) ^ (sum[1] | one);
    const LaneSet next_one = (sum[1] | two) ^ differ;
    sum[1] = (sum[0] | one) ^ differ;
    sum[0] = next_one;
  }
}

WrongWord LaneJudge::WordOf(int lane, Range variables) {
  const int* listed = decisions_.variables.data();
  const auto first = static_cast<int>(
      std::lower_bound(listed, listed + decisions_.count, variables.first) - listed);
  const auto end =
      static_cast<int>(std::lower_bound(listed, listed + decisions_.count, variables.end) - listed);
  // Few of the planes have this lane, and a branch on each would be mispredicted for every one.
  const LaneSet* planes = decisions_.planes.data();
  int* hits = hits_.data();
  size_t count = 0;
  for (int at = first * bits_, last = end * bits_; at < last; ++at) {
    hits[count] = at;
    count += planes[at] >> lane & 1;
  }
  WrongWord word;
  word.reserve(count);
  for (const int at : std::span(hits, count)) {
    const int variable = listed[at / bits_];
    if (word.empty() || word.back().variable != variable) word.push_back({variable, 0});
    word.back().value |= 1 << at % bits_;
  }
  return word;
}

}  // namespace subfloor
