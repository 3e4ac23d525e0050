#include "common/tune/stages.h"

#include <algorithm>

#include "common/text/prose_list.h"

namespace subfloor {

std::vector<Stage> StagesOf(std::span<const std::string> free, const DecoderSettings& decoder) {
  struct Part {
    std::string_view name;  // In `free`.
    std::string_view words;
    Knob knob;
  };
  std::vector<Stage> stages;
  const auto add = [&](std::initializer_list<Part> parts, bool by_iteration) {
    // Those have many more values to find.
    Stage stage{.rounds = by_iteration ? 2 : 1};
    std::vector<std::string_view> words;
    for (const Part& part : parts) {
      if (std::ranges::count(free, part.name) == 0) continue;
      words.push_back(part.words);
      stage.knobs.push_back(part.knob);
    }
    if (words.empty()) return;
    stage.added = ProseList(words, "and") + (by_iteration ? " by iteration" : "");
    stages.push_back(std::move(stage));
  };
  add({{"llr", "LLRs", Knob::kLlr}, {"clip", "clip", Knob::kClip}}, false);
  add({{"offset", "one offset", Knob::kOffset}, {"scale", "one scale", Knob::kScale}}, false);
  add({{"order", "order of the layers", Knob::kOrder}}, false);
  if (!decoder.window && decoder.iterations > 1) {
    add({{"offset", "offset", Knob::kOffsetByIteration},
         {"scale", "scale", Knob::kScaleByIteration}},
        true);
  }
  add({{"unsatisfied-scale", "unsatisfied scale", Knob::kUnsatisfiedScale}}, true);
  add({{"channel-weight", "channel weight", Knob::kChannelWeight}}, true);
  // The earlier settings go on moving in the last stage, which has them all to fit together.
  if (!stages.empty()) stages.back().rounds *= 3;
  return stages;
}

// The upper limit of a lower bound proves nothing, but is good enough to steer by.
bool IsSetBack(const MeasuredRate& earlier, const MeasuredRate& later) {
  return later.interval.low > earlier.interval.high;
}

std::optional<size_t> RoundToGoOnFrom(const MeasuredRate& given, std::span<const Tried> rounds) {
  std::optional<size_t> safe;
  std::optional<size_t> from;
  for (size_t i = 0; i < rounds.size(); ++i) {
    from = IsSetBack(safe ? rounds[*safe].rate : given, rounds[i].rate) ? safe : i;
    if (rounds[i].within_limit) safe = from;
  }
  return from;
}

std::optional<size_t> BestOfStage(std::span<const Tried> rounds, size_t stage) {
  std::optional<size_t> best;
  for (size_t i = 0; i < rounds.size(); ++i) {
    if (rounds[i].stage != stage) continue;
    if (!best || !rounds[*best].within_limit ||
        (rounds[i].within_limit && !IsClearlyWorse(rounds[*best].rate, rounds[i].rate)))
      best = i;
  }
  return best;
}

std::optional<size_t> ChooseRound(const MeasuredRate& given, std::span<const Tried> rounds) {
  constexpr double kGainThatPays = 1.3;
  std::optional<size_t> chosen;
  for (size_t stage = 0; !rounds.empty() && stage <= rounds.back().stage; ++stage) {
    const std::optional<size_t> best = BestOfStage(rounds, stage);
    if (!best || !rounds[*best].within_limit) continue;
    const MeasuredRate& simpler = chosen ? rounds[*chosen].rate : given;
    // A lower bound has no upper limit to go by.
    if (simpler.lower_bound || simpler.interval.high > kGainThatPays * rounds[*best].rate.fer)
      chosen = best;
  }
  return chosen;
}

}  // namespace subfloor
