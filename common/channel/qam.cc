#include "common/channel/qam.h"

#include <array>
#include <bit>
#include <cmath>

#include "common/input_error.h"
#include "common/stats/normal.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// By half the bits of a symbol.
constexpr std::array<std::string_view, 5> kModulations = {"bpsk", "qpsk", "16qam", "64qam",
                                                          "256qam"};

// The chance that the noise carries a point past a boundary at this distance.
double ChanceToCross(const QamChannel& channel, double distance) {
  const double x = distance / channel.sigma;
  if (!channel.fading) return NormalTail(x);
  const double root = std::sqrt(2 + x * x);
  return 1 / (root * (root + x));
}

}  // namespace

int BitsOfModulation(std::string_view name, std::string_view place) {
  std::string plain = Lowercase(Trim(name));
  std::erase_if(plain, [](char c) { return c == '-' || c == '_' || c == ' '; });
  if (plain.starts_with("qam")) plain = plain.substr(3) + "qam";
  if (plain == "4qam") return 2;
  const auto* found = std::ranges::find(kModulations, plain);
  if (found == kModulations.end())
    Refuse("%s: %s is none of bpsk, qpsk, 16qam, 64qam and 256qam", place, Quote(name));
  return std::max(1, 2 * static_cast<int>(found - kModulations.begin()));
}

std::string_view NameOfModulation(int bits) { return kModulations.at(bits / 2); }

Constellation::Constellation(int symbol_bits)
    : axes_(std::min(2, symbol_bits)),
      bits_on_axis_(symbol_bits / axes_),
      unit_(std::sqrt(3.0 / (axes_ * (levels() * levels() - 1)))) {
  for (int label = 0; label < levels(); ++label) {
    int amplitude = 0;
    for (int bit = bits_on_axis_ - 1, step = 1; bit >= 0; --bit, step *= 2)
      amplitude = (1 - 2 * (label >> bit & 1)) * (step - amplitude);
    levels_[label] = (levels() - 1 - amplitude) / 2;
  }
}

unsigned Constellation::PartOn(int axis, unsigned label) const {
  unsigned part = 0;
  for (int bit = 0; bit < bits_on_axis_; ++bit) part |= (label >> (axes_ * bit + axis) & 1) << bit;
  return part;
}

double RawBitErrorRate(const QamChannel& channel) {
  const Constellation points(channel.bits);
  const int last = points.levels() - 1;
  double wrong = 0;
  for (int sent = 0; sent <= last; ++sent) {
    for (unsigned pattern = 1; pattern <= static_cast<unsigned>(last); ++pattern) {
      const int read = sent ^ points.FlipOf(pattern);
      const double near = points.unit() * (2 * std::abs(read - sent) - 1);
      const double beyond =
          read == 0 || read == last ? 0 : ChanceToCross(channel, near + 2 * points.unit());
      wrong += std::popcount(pattern) * (ChanceToCross(channel, near) - beyond);
    }
  }
  return wrong / (points.levels() * points.bits_on_axis());
}

std::vector<double> Modulate(const Code& code, std::span<const Symbol> word, int symbol_bits) {
  const int code_bits = code.field().bits();
  const BitInterleaver interleaver(code.sent(), code_bits, code.transmissions(), symbol_bits);
  std::vector<unsigned> labels(interleaver.symbols());
  for (int position = 0; const int variable : code.SentVariables()) {
    for (int bit = 0; bit < code_bits; ++bit) {
      const BitInterleaver::Seat seat = interleaver.SeatOf(position++);
      labels[seat.symbol] |= (word[variable] >> bit & 1U) << seat.bit;
    }
  }
  const Constellation points(symbol_bits);
  std::vector<double> amplitudes;
  for (const unsigned label : labels) {
    for (int axis = 0; axis < points.axes(); ++axis)
      amplitudes.push_back(points.AmplitudeOf(points.LevelOf(points.PartOn(axis, label))));
  }
  return amplitudes;
}

}  // namespace subfloor
