#pragma once

#include <functional>
#include <span>
#include <vector>

#include "common/arrays/numeric_array.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// A frame has log P(0) / P(x) for each x from 1 to q - 1, variable after variable.
std::vector<double> LlrsOf(const Code& code, const DecoderSettings& settings,
                           const FrameInput& input);

// The lengths that a frame may have: that one first, and then an LLR for each bit. Either may also
// cover only the symbols that are sent.
std::vector<size_t> FrameWidths(const Code& code);

struct GivenOutcome {
  int iterations = 0;
  WrongWord decisions;       // Those that are not 0.
  std::optional<Trap> trap;  // If there are any: as if the zero word was sent.
};

// Decodes each row of `llrs`, which has one of those widths. If there is a `trace`, it gets the
// frame's number and the beliefs after each iteration.
std::vector<GivenOutcome> DecodeGiven(
    const Code& code, const DecoderSettings& settings, const NumericArray& llrs,
    const std::function<void(size_t, std::span<const double>)>& trace = {});

}  // namespace subfloor
