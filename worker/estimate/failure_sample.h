#pragma once

#include <functional>
#include <span>

#include "common/estimate/sampling.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Turns failed frames into WeightedFailures. Its arguments outlive it. Not thread-safe.
class FailureRecorder {
 public:
  FailureRecorder(const Code& code, const Experiment& experiment)
      : code_(code),
        experiment_(experiment),
        classifier_(code),
        wrong_blocks_(code, experiment.decoder) {}

  // Without its weight and densities.
  WeightedFailure Describe(const Decoded& decoded);

  // Gives their inputs to the first few failures that ended in different classes. draw(i) makes
  // failure i the frame of `sampler`.
  void KeepInputs(const FrameSampler& sampler, const std::function<void(size_t)>& draw,
                  std::span<WeightedFailure> failures) const;

 private:
  const Code& code_;
  const Experiment& experiment_;
  Classifier classifier_;
  BlockCounter wrong_blocks_;
};

}  // namespace subfloor
