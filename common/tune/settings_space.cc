#include "common/tune/settings_space.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/code/layers.h"

namespace subfloor {
namespace {

// A scale or a weight of four fraction bits is a few shifts and additions.
constexpr double kFactorStep = 1.0 / 16;
// For LLRs in floating point.
constexpr double kFloatStep = 1.0 / 8;
constexpr double kLargestFloatLlr = 80;
// Later iterations share the last value.
constexpr int kMostListed = 500;

// Each changes a floor by some tens of percent. The first is on a log scale.
constexpr double kSpreadOfGain = 0.1;
constexpr double kSpreadOfFactor = 0.07;

size_t RunOf(size_t iteration) {
  return static_cast<size_t>((std::sqrt(8.0 * static_cast<double>(iteration) + 1) - 1) / 2);
}

double Held(double value, double step, double least, double most) {
  return std::max(least, std::min(most, std::round(value / step) * step)) + 0.0;
}

double HeldFactor(double factor) { return Held(factor, kFactorStep, kFactorStep, 2 - kFactorStep); }

void SetList(std::vector<double> values, double& single, std::vector<double>& list) {
  single = values[0];
  list = values.size() > 1 ? std::move(values) : std::vector<double>();
}

}  // namespace

TunedDecoder TunedDecoder::Of(const DecoderSettings& decoder, const Channel& channel) {
  if (const auto* awgn = std::get_if<AwgnChannel>(&channel)) return {decoder, awgn->llr_scale};
  if (const auto* qam = std::get_if<QamChannel>(&channel)) return {decoder, qam->llr_scale};
  if (const auto* cells = std::get_if<CellChannel>(&channel))
    return {decoder, cells->llr_scale, cells->llr_table};
  return {decoder};
}

Channel TunedDecoder::Behind(Channel channel) const {
  if (auto* awgn = std::get_if<AwgnChannel>(&channel)) awgn->llr_scale = llr_scale;
  if (auto* qam = std::get_if<QamChannel>(&channel)) qam->llr_scale = llr_scale;
  if (auto* cells = std::get_if<CellChannel>(&channel)) {
    cells->llr_scale = llr_scale;
    cells->llr_table = llr_table;
  }
  return channel;
}

SettingsSpace::SettingsSpace(const Code& code, const DecoderSettings& decoder,
                             const Channel& channel)
    : given_(TunedDecoder::Of(decoder, channel)),
      largest_clip_(LargestClip(decoder, code.q())),
      clip_(EffectiveClip(decoder, code.q())),
      step_(decoder.fixed ? decoder.fixed->step() : kFloatStep),
      largest_llr_(decoder.fixed ? decoder.FormatOf(decoder.channel_bits).max_steps() * step_
                                 : kLargestFloatLlr) {
  // The table is that of the first read alone, and the scale serves the retries too.
  if (const auto* cells = std::get_if<CellChannel>(&channel);
      cells != nullptr && cells->retries.empty())
    table_ = LlrTableOf(*cells);
  // A setting has to reach its next step now and then.
  const double of_llr = std::max(0.35 * step_, 0.12);
  std::vector<double> llrs = {kSpreadOfGain};
  const bool symmetric = table_.size() == 2 && table_[0] == -table_[1];
  for (double& llr : table_) {
    llr = std::clamp(llr, -largest_llr_, largest_llr_);
    if (!symmetric) llrs.push_back(std::max(of_llr, kSpreadOfGain / 2 * std::abs(llr)));
  }
  const size_t layers = decoder.schedule == Schedule::kLayered ? LayersOf(code).size() : 0;
  const size_t runs = RunOf(std::clamp(decoder.iterations, 1, kMostListed) - 1) + 1;
  // In the order of Knob. The last two have a coordinate for all iterations too.
  AddKnob(llrs);
  AddKnob({2 * kSpreadOfGain});
  AddKnob({of_llr});
  AddKnob({kSpreadOfFactor});
  AddKnob(std::vector(layers, static_cast<double>(layers) / 6));
  AddKnob(std::vector(runs, of_llr));
  AddKnob(std::vector(runs, kSpreadOfFactor));
  AddKnob(std::vector(runs + 1, kSpreadOfFactor));
  AddKnob(std::vector(runs + 1, kSpreadOfFactor));
}

void SettingsSpace::AddKnob(const std::vector<double>& spreads) {
  first_spreads_.insert(first_spreads_.end(), spreads.begin(), spreads.end());
  starts_.push_back(first_spreads_.size());
}

TuningState SettingsSpace::Origin() const {
  return {std::vector<double>(starts_.back()), std::vector<double>(starts_.back())};
}

void SettingsSpace::Free(Knob knob, TuningState& state) const {
  const auto number = static_cast<size_t>(knob);
  for (size_t i = starts_[number]; i < starts_[number + 1]; ++i)
    state.spread[i] = first_spreads_[i];
}

SettingsSpace::Point SettingsSpace::Of(Knob knob, Point point) const {
  const auto number = static_cast<size_t>(knob);
  return point.subspan(starts_[number], starts_[number + 1] - starts_[number]);
}

bool SettingsSpace::Moved(Knob knob, Point point) const {
  return std::ranges::any_of(Of(knob, point), [](double value) { return value != 0; });
}

double SettingsSpace::InRun(Knob knob, Point point, size_t iteration) const {
  return Of(knob, point)[RunOf(std::min<size_t>(iteration, kMostListed - 1))];
}

// Without the values that repeat the last one.
template <typename Value>
std::vector<double> SettingsSpace::ByIteration(const Value& value) const {
  const DecoderSettings& given = given_.decoder;
  std::vector<double> values(
      std::max<size_t>(std::clamp(given.iterations, 1, kMostListed), given.listed_iterations()));
  for (size_t i = 0; i < values.size(); ++i) values[i] = value(i);
  while (values.size() > 1 && values.back() == values[values.size() - 2]) values.pop_back();
  return values;
}

void SettingsSpace::SetLlrs(Point point, TunedDecoder& tuned) const {
  constexpr double kFurthest = 3;
  const Point own = Of(Knob::kLlr, point);
  const double gain = std::exp(std::clamp(own[0], -kFurthest, kFurthest));
  if (table_.empty()) {
    const double scale = std::clamp(given_.llr_scale * gain, 1e-3, 1e3);
    const double digits = std::pow(10, 2 - std::floor(std::log10(scale)));
    tuned.llr_scale = std::round(scale * digits) / digits;
    return;
  }
  tuned.llr_scale = 1;
  tuned.llr_table.clear();
  for (size_t i = 0; i < table_.size(); ++i) {
    tuned.llr_table.push_back(Held(table_[i] * gain + (own.size() > 1 ? own[i + 1] : 0), step_,
                                   -largest_llr_, largest_llr_));
  }
}

void SettingsSpace::SetMinSum(Point point, DecoderSettings& decoder) const {
  const DecoderSettings& given = given_.decoder;
  const double clip = decoder.clip.value_or(clip_);
  const auto offset = [&](size_t i) {
    return Held(
        given.OffsetAt(i) + Of(Knob::kOffset, point)[0] + InRun(Knob::kOffsetByIteration, point, i),
        step_, 0, clip - step_);
  };
  const auto rise = [&](size_t i) {
    return Of(Knob::kScale, point)[0] + InRun(Knob::kScaleByIteration, point, i);
  };
  const auto own = [&](Knob knob, size_t i) {
    return Of(knob, point).back() + InRun(knob, point, i);
  };
  if (Moved(Knob::kOffset, point) || Moved(Knob::kOffsetByIteration, point))
    SetList(ByIteration(offset), decoder.offset, decoder.offsets);
  if (Moved(Knob::kScale, point) || Moved(Knob::kScaleByIteration, point)) {
    SetList(ByIteration([&](size_t i) { return HeldFactor(given.ScaleAt(i) + rise(i)); }),
            decoder.scale, decoder.scales);
  }
  if (Moved(Knob::kUnsatisfiedScale, point)) {
    decoder.unsatisfied_scales = ByIteration([&](size_t i) {
      return HeldFactor(given.UnsatisfiedScaleAt(i) + rise(i) + own(Knob::kUnsatisfiedScale, i));
    });
  }
  if (Moved(Knob::kChannelWeight, point)) {
    decoder.channel_weights = ByIteration([&](size_t i) {
      return HeldFactor(given.ChannelWeightAt(i) + own(Knob::kChannelWeight, i));
    });
  }
}

// Each coordinate moves one layer along the given order.
std::vector<int> SettingsSpace::OrderAt(Point point) const {
  const Point moves = Of(Knob::kOrder, point);
  std::vector<int> order(moves.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int turn) { return turn + moves[turn]; });
  for (int& layer : order) {
    if (!given_.decoder.layer_order.empty()) layer = given_.decoder.layer_order[layer];
  }
  return order;
}

TunedDecoder SettingsSpace::At(Point point) const {
  TunedDecoder tuned = given_;
  DecoderSettings& decoder = tuned.decoder;
  if (Moved(Knob::kLlr, point)) SetLlrs(point, tuned);
  if (Moved(Knob::kClip, point)) {
    const double offset =
        decoder.offsets.empty() ? decoder.offset : std::ranges::max(decoder.offsets);
    decoder.clip = Held(clip_ * std::exp(Of(Knob::kClip, point)[0]), step_,
                        std::min(clip_, offset + step_), largest_clip_);
  }
  if (Moved(Knob::kOrder, point)) decoder.layer_order = OrderAt(point);
  SetMinSum(point, decoder);
  return tuned;
}

}  // namespace subfloor
