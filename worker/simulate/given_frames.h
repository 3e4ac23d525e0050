#pragma once

#include <functional>
#include <span>
#include <vector>

#include "worker/simulate/experiment.h"

namespace subfloor {

// A frame has log P(0) / P(x) for each x from 1 to q - 1, variable after variable.
std::vector<double> LlrsOf(const Code& code, const DecoderSettings& settings,
                           const FrameInput& input);

// What the values of a given frame stand for.
struct FrameLayout {
  bool sent = false;    // The symbols are those that are sent, and not the columns.
  bool by_bit = false;  // Each has an LLR for each bit, and not one for each value.
  bool highest_bit_first = false;

  size_t ValuesInSymbol(const Code& code) const {
    return by_bit ? code.field().bits() : code.q() - 1;
  }
  size_t Width(const Code& code) const {
    return (sent ? code.sent() : code.n()) * ValuesInSymbol(code);
  }
};

struct GivenFrames {
  FrameLayout layout;
  size_t count = 0;
  std::function<std::span<const double>(size_t)> llrs;  // Asked in order.
};

struct GivenOutcome {
  int iterations = 0;
  WrongWord decisions;       // Those that are not 0.
  std::optional<Trap> trap;  // If there are any: as if the zero word was sent.
};

// Each that is set gets a frame's number after each iteration, and what Reporting says.
struct GivenTraces {
  std::function<void(size_t, std::span<const double>)> beliefs;
  std::function<void(size_t, std::span<const double>)> messages;  // Of min-sum.
};

// Hands `take` the outcome of each frame, in order. Throws Stopped if `stop` cuts it short.
void DecodeGiven(const Code& code, const DecoderSettings& settings, const GivenFrames& frames,
                 const std::function<void(const GivenOutcome&)>& take, const GivenTraces& traces,
                 const std::stop_token& stop);

}  // namespace subfloor
