#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "common/stats/tally.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Plain Monte Carlo simulation of consecutive blocks of frames, where block i runs from bounds[i]
// up to bounds[i + 1]. Returns a tally for each block, or nothing if `stop` cut the work short.
std::optional<std::vector<Tally>> Simulate(const Code& code, const Experiment& experiment,
                                           std::span<const uint64_t> bounds,
                                           const std::stop_token& stop = {});

// One frame, step by step.
struct FrameTrace {
  WrongWord received;                 // The channel's own hard decisions.
  std::vector<WrongWord> iterations;  // The last is empty if the frame was decoded.
  std::optional<Trap> trap;           // Set if it was not.
};

FrameTrace TraceFrame(const Code& code, const Experiment& experiment, uint64_t frame);

// The same for a frame that was biased, and so has no number. `input` has InputBytes.
FrameTrace TraceInput(const Code& code, const Experiment& experiment, const FrameInput& input);

}  // namespace subfloor
