#include "common/stats/tally.h"

#include <algorithm>

namespace subfloor {

bool ExampleQuota::HasRoom(const SetClass& set_class) const {
  const auto found = taken_.find(set_class);
  const int cap =
      set_class.kind == SetKind::kNotConverged ? kMaxExamplesNotConverged : kMaxExamplesOfClass;
  return total_ < kMaxExamples && (found == taken_.end() || found->second < cap);
}

bool ExampleQuota::Take(const SetClass& set_class) {
  if (!HasRoom(set_class)) return false;
  ++taken_[set_class];
  ++total_;
  return true;
}

void Tally::AddExample(FailedFrame later) {
  if (quota.Take(later.trap.set_class)) examples.push_back(std::move(later));
}

void Tally::Append(const Tally& later) {
  frames += later.frames;
  frame_errors += later.frame_errors;
  undetected_errors += later.undetected_errors;
  bit_errors += later.bit_errors;
  bit_error_squares += later.bit_error_squares;
  block_errors += later.block_errors;
  block_error_squares += later.block_error_squares;
  iterations += later.iterations;
  retried.resize(std::max(retried.size(), later.retried.size()));
  for (size_t i = 0; i < later.retried.size(); ++i) retried[i] += later.retried[i];
  for (const auto& [set_class, count] : later.profile) profile[set_class] += count;
  for (const FailedFrame& example : later.examples) AddExample(example);
}

}  // namespace subfloor
