#include "worker/estimate/failure_sample.h"

#include <algorithm>
#include <set>

namespace subfloor {

WeightedFailure FailureRecorder::Describe(const Decoded& decoded) {
  WeightedFailure failure{.iterations = decoded.iterations,
                          .wrong_bits = decoded.wrong_bits(),
                          .wrong_blocks = wrong_blocks_(decoded.decisions.back()),
                          .trap = classifier_.FindTrap(decoded.decisions)};
  if (failure.trap.word.size() > kMaxTrapSize) failure.trap.word = {};
  return failure;
}

void FailureRecorder::KeepInputs(const FrameSampler& sampler,
                                 const std::function<void(size_t)>& draw,
                                 std::span<WeightedFailure> failures) const {
  // The coordinator holds the results of a job in memory.
  constexpr size_t kBytesInResult = 256 << 10;
  constexpr size_t kMostInputs = 8;
  // A result travels as one message, so the longest frames cannot be kept at all.
  constexpr size_t kLargestInput = 16 << 20;
  const size_t bytes = InputBytes(code_, experiment_);
  if (bytes > kLargestInput) return;
  const size_t wanted = std::clamp<size_t>(kBytesInResult / bytes, 1, kMostInputs);
  std::set<SetClass> kept;
  for (size_t i = 0; i < failures.size() && kept.size() < wanted; ++i) {
    if (!kept.insert(failures[i].trap.set_class).second) continue;
    draw(i);
    const FrameInput input = InputOf(code_, experiment_, sampler);
    failures[i].input.assign(reinterpret_cast<const char*>(input.data()), input.size());
  }
}

}  // namespace subfloor
