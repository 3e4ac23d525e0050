#include "worker/threshold/densities.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "worker/channel/outcomes.h"

namespace subfloor {
namespace {

// A check costs the square of this, and a larger LLR changes no threshold.
constexpr int kGridSteps = 64;
constexpr double kGridReach = 16;

int ReachOf(const std::vector<double>& chances) { return static_cast<int>(chances.size() / 2); }

// It saturates, and is divided between the two nearest steps.
void AddAt(double steps, double chance, std::vector<double>& chances) {
  const double place = std::clamp<double>(steps + ReachOf(chances), 0, 2 * ReachOf(chances));
  const auto below = static_cast<size_t>(place);
  const double part = place - static_cast<double>(below);
  chances[below] += (1 - part) * chance;
  if (part > 0) chances[below + 1] += part * chance;
}

std::vector<double> Saturated(const std::vector<double>& chances, int most) {
  std::vector<double> limited(2 * most + 1);
  const int reach = ReachOf(chances);
  for (int i = -reach; i <= reach; ++i)
    limited[std::clamp(i, -most, most) + most] += chances[i + reach];
  return limited;
}

}  // namespace

bool DensityRules::IsOnOwnIntegers(const DecoderSettings& decoder) {
  return decoder.fixed && decoder.fixed->max_steps() <= INT8_MAX &&
         decoder.FormatOf(decoder.channel_bits).max_steps() <= 2 * INT8_MAX + 1;
}

DensityRules::DensityRules(const subfloor::Channel& channel, const DecoderSettings& decoder)
    : decoder_(decoder),
      exact_(IsOnOwnIntegers(decoder)),
      min_sum_(decoder.algorithm == Algorithm::kMinSum),
      step_(exact_ ? decoder.fixed->step()
                   : std::min(kGridReach, EffectiveClip(decoder, 2)) / kGridSteps),
      most_(exact_ ? decoder.fixed->max_steps() : kGridSteps),
      most_in_channel_(exact_ ? decoder.FormatOf(decoder.channel_bits).max_steps() : 2 * most_),
      // Beyond this a partial sum comes back only if several further messages are wrong and the
      // largest.
      most_in_sum_(most_in_channel_ + (exact_ ? 4 * most_ : 0)),
      received_(2 * most_in_channel_ + 1) {
  const FixedFormat format =
      decoder.fixed ? decoder.FormatOf(decoder.channel_bits) : FixedFormat{7, 4};
  const auto* awgn = std::get_if<AwgnChannel>(&channel);
  const Outcomes outcomes = awgn != nullptr ? QuantisedOutcomes(*awgn, format)
                                            : CellOutcomes(std::get<CellChannel>(channel));
  for (int outcome = 0; outcome < outcomes.size(); ++outcome) {
    double llr = -outcomes.LogRatio(outcome, 0, 1, 1);
    if (decoder.fixed) llr = format.Quantise(llr) * format.step();
    AddAt(llr / step_, outcomes.probability[outcome], received_);
  }
  for (int i = 0; i <= most_ && !min_sum_; ++i) {
    for (int j = 0; j <= most_; ++j)
      sums_of_sizes_.push_back(2 * std::atanh(std::tanh(i * step_ / 2) * std::tanh(j * step_ / 2)) /
                               step_);
  }
}

double DensityRules::Times(int size, double factor) const {
  constexpr double kOne = 1 << 15;
  return exact_ ? std::floor(size * std::round(factor * kOne) / kOne + 0.5) : size * factor;
}

void DensityRules::Mix(Message& mixture, double weight, const Message& part) {
  mixture.resize(part.size());
  for (size_t i = 0; i < part.size(); ++i) mixture[i] += weight * part[i];
}

const DensityRules::Sum& DensityRules::Channel(int copies, int iteration) const {
  const double weight = decoder_.ChannelWeightAt(iteration);
  Sum& weighted = channels_[{copies, weight}];
  if (!weighted.empty()) return weighted;
  Sum sum = Silent();
  for (int copy = 0; copy < copies; ++copy) sum = Add(sum, received_);
  sum = Saturated(sum, most_in_channel_);
  weighted.resize(sum.size());
  for (int i = -most_in_channel_; i <= most_in_channel_; ++i)
    AddAt(std::copysign(Times(std::abs(i), weight), i), sum[i + most_in_channel_], weighted);
  return weighted;
}

// An error in the total would grow with every iteration, and tiny chances would slow the sums down.
DensityRules::Sum DensityRules::SumOf(Message message) {
  constexpr double kLeast = 1e-30;
  const double total = std::accumulate(message.begin(), message.end(), 0.0);
  for (double& chance : message) chance = chance > kLeast ? chance / total : 0;
  return message;
}

DensityRules::Sum DensityRules::Add(const Sum& x, const Sum& y) const {
  constexpr double kLeast = 1e-40;
  Sum sum(x.size() + y.size() - 1);
  for (size_t i = 0; i < x.size(); ++i) {
    const double chance = x[i];
    if (chance < kLeast) continue;
    for (size_t j = 0; j < y.size(); ++j) sum[i + j] += chance * y[j];
  }
  return ReachOf(sum) > most_in_sum_ ? Saturated(sum, most_in_sum_) : sum;
}

DensityRules::Message DensityRules::ToCheck(const Sum& sum) const { return Saturated(sum, most_); }

DensityRules::Parity DensityRules::Certain() const {
  Message largest(2 * most_ + 1);
  largest.back() = 1;
  return ParityOf(largest);
}

DensityRules::Parity DensityRules::ParityOf(const Message& message) const {
  const Message chances = SumOf(message);
  Parity parity{std::vector<double>(most_ + 2), std::vector<double>(most_ + 2)};
  for (int size = most_; size >= 0; --size) {
    const double plus = chances[most_ + size];
    const double minus = size > 0 ? chances[most_ - size] : 0;
    parity.either[size] = plus + minus + (min_sum_ ? parity.either[size + 1] : 0);
    parity.signed_part[size] =
        (size > 0 ? plus - minus : 0) + (min_sum_ ? parity.signed_part[size + 1] : 0);
  }
  return parity;
}

DensityRules::Parity DensityRules::Join(const Parity& x, const Parity& y) const {
  Parity joined{std::vector<double>(most_ + 2), std::vector<double>(most_ + 2)};
  for (int i = 0; i <= most_; ++i) {
    if (min_sum_) {
      joined.either[i] = x.either[i] * y.either[i];
      joined.signed_part[i] = x.signed_part[i] * y.signed_part[i];
      continue;
    }
    for (int j = 0; j <= most_ && x.either[i] > 0; ++j) {
      const double size = sums_of_sizes_[i * (most_ + 1) + j];
      const auto below = static_cast<int>(size);
      const double part = size - below;
      const double either = x.either[i] * y.either[j];
      const double signed_part = x.signed_part[i] * y.signed_part[j];
      joined.either[below] += (1 - part) * either;
      joined.either[below + 1] += part * either;
      joined.signed_part[below] += (1 - part) * signed_part;
      joined.signed_part[below + 1] += part * signed_part;
    }
  }
  return joined;
}

DensityRules::Message DensityRules::ToVariable(const Parity& parity, int iteration) const {
  const double clip = EffectiveClip(decoder_, 2) / step_;
  Message message(2 * most_ + 1);
  for (int size = 0; size <= most_; ++size) {
    const double either = parity.either[size] - (min_sum_ ? parity.either[size + 1] : 0);
    const double signed_part =
        parity.signed_part[size] - (min_sum_ ? parity.signed_part[size + 1] : 0);
    const double answer = std::clamp(
        Times(size, decoder_.ScaleAt(iteration)) - decoder_.OffsetAt(iteration) / step_, 0.0, clip);
    AddAt(answer, (either + signed_part) / 2, message);
    AddAt(-answer, (either - signed_part) / 2, message);
  }
  return message;
}

// A tie is an error. On the grid it stands for small values of either sign.
double DensityRules::Errors(const Sum& sum) const {
  const auto zero = sum.begin() + ReachOf(sum);
  return std::accumulate(sum.begin(), zero, exact_ ? *zero : *zero / 2);
}

}  // namespace subfloor
