#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/estimate/comparison.h"
#include "common/tune/settings_space.h"

namespace subfloor {

// A tuning frees its settings in stages, the cheapest to build first. So each stage ends with the
// best decoder that needs nothing more, and shows what its own settings gain.
struct Stage {
  std::string added;  // In words.
  std::vector<Knob> knobs;
  int rounds = 0;
};

// For the names that TuneSpec.free has.
std::vector<Stage> StagesOf(std::span<const std::string> free, const DecoderSettings& decoder);

// The decoder that a round ended with.
struct Tried {
  size_t stage = 0;
  MeasuredRate rate;
  bool within_limit = true;  // Of the waterfall.
};

// Whether a search has lost ground since `earlier`, and should go on from there.
bool IsSetBack(const MeasuredRate& earlier, const MeasuredRate& later);

// The round that the next one goes on from, or nothing for the given decoder. That is the last,
// unless it is set back from one within the limit.
std::optional<size_t> RoundToGoOnFrom(const MeasuredRate& given, std::span<const Tried> rounds);

// The round that stands for a stage: its last within the limit, unless an earlier one is clearly
// better. If none is within the limit, it is the last.
std::optional<size_t> BestOfStage(std::span<const Tried> rounds, size_t stage);

// The round whose decoder to return, or nothing to keep the given one. A stage has to pay for its
// settings, so it is passed over if a simpler decoder is shown to be nearly as good.
std::optional<size_t> ChooseRound(const MeasuredRate& given, std::span<const Tried> rounds);

}  // namespace subfloor
