#pragma once

#include <span>
#include <vector>

#include "common/channel/channel.h"
#include "common/decoder/settings.h"

namespace subfloor {

// A decoder with the LLR settings in front of it, which are as in a CellChannel.
struct TunedDecoder {
  DecoderSettings decoder;
  double llr_scale = 1;
  std::vector<double> llr_table;

  static TunedDecoder Of(const DecoderSettings& decoder, const Channel& channel);
  Channel Behind(Channel channel) const;
};

// The settings that are freed together.
enum class Knob {
  kLlr,
  kClip,
  kOffset,
  kScale,
  kOrder,
  kOffsetByIteration,
  kScaleByIteration,
  kUnsatisfiedScale,
  kChannelWeight
};

// A normal distribution over a SettingsSpace, as TuningState in the schema describes it.
struct TuningState {
  std::vector<double> mean;
  std::vector<double> spread;
  double price = 0;
};

// Gives a valid decoder for every point of a real space, with values that its words can hold. The
// origin is the decoder that was given, and a knob whose coordinates are all 0 stays as it was.
//
// A setting that goes by iteration has one value for the first, one for the next two, one for the
// next three and so on. So it has few distinct values, and most where the decoder changes fastest.
class SettingsSpace {
 public:
  SettingsSpace(const Code& code, const DecoderSettings& decoder, const Channel& channel);

  TunedDecoder At(std::span<const double> point) const;

  // With nothing free.
  TuningState Origin() const;
  void Free(Knob knob, TuningState& state) const;
  // What Free starts a coordinate with.
  double first_spread(size_t coordinate) const { return first_spreads_[coordinate]; }

 private:
  using Point = std::span<const double>;

  void AddKnob(const std::vector<double>& spreads);
  Point Of(Knob knob, Point point) const;
  bool Moved(Knob knob, Point point) const;
  double InRun(Knob knob, Point point, size_t iteration) const;
  template <typename Value>
  std::vector<double> ByIteration(const Value& value) const;

  void SetLlrs(Point point, TunedDecoder& tuned) const;
  void SetMinSum(Point point, DecoderSettings& decoder) const;
  std::vector<int> OrderAt(Point point) const;

  TunedDecoder given_;
  double largest_clip_;
  double clip_;
  double step_;                // Of an LLR.
  double largest_llr_;         // From the channel.
  std::vector<double> table_;  // On a channel of cells: the LLRs that the given decoder sees.
  std::vector<double> first_spreads_;
  std::vector<size_t> starts_ = {0};  // Of each knob's coordinates, and their end.
};

}  // namespace subfloor
