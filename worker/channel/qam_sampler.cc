#include "worker/channel/qam_sampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "common/stats/intervals.h"
#include "worker/channel/demapper.h"
#include "worker/channel/llr_input.h"
#include "worker/channel/random/gaussian.h"

namespace subfloor {
namespace {

// The standard normal value with this much of the distribution below it.
float NormalAt(double below) {
  return static_cast<float>(below < 0.5 ? -NormalTailInverse(below) : NormalTailInverse(1 - below));
}

// A site is one axis of a symbol. With fading both axes have the same gain, so it is the symbol.
class QamSampler final : public FrameSampler {
 public:
  QamSampler(const QamChannel& channel, const InputFormat& format, NoiseKey key)
      : channel_(channel),
        format_(format),
        points_(channel.bits),
        interleaver_(format.n, format.symbol_bits, format.transmissions, channel.bits),
        axes_in_site_(channel.fading ? points_.axes() : 1),
        stride_(RoundUp(interleaver_.symbols(), GaussianSource::kGroup)),
        spacing_(static_cast<float>(2 * points_.unit() / channel.sigma)),
        random_(key),
        source_(random_),
        levels_(points_.axes() * stride_),
        noise_(levels_.size() + (channel.fading ? 2 * stride_ : 0)),
        gains_(stride_, 1),
        by_seat_(channel.bits * stride_),
        in_order_(static_cast<size_t>(format.symbol_bits) * format.stride),
        by_bit_(format.symbol_bits > 1 ? in_order_.size() : 0) {
    for (int level = 1; level < points_.levels(); ++level)
      cuts_.push_back(NormalAt(1.0 * level / points_.levels()));
  }

  void Draw(uint64_t frame) override {
    source_.Draw(frame, noise_);
    random_.Fill(frame, Stream::kData,
                 {reinterpret_cast<uint8_t*>(levels_.data()), levels_.size() * sizeof(int32_t)});
    const int last = points_.levels() - 1;
    for (int32_t& level : levels_) level &= last;
    SetGains();
  }

  // Those of the noise and the gains, and then one for each level.
  size_t normals() const override { return noise_.size() + levels_.size(); }

  void DrawFrom(std::span<const float> normals) override {
    std::ranges::copy(normals.first(noise_.size()), noise_.begin());
    const float* of_levels = normals.data() + noise_.size();
    std::ranges::fill(levels_, 0);
    for (const float cut : cuts_) {
      for (size_t i = 0; i < levels_.size(); ++i) levels_[i] += of_levels[i] >= cut ? 1 : 0;
    }
    SetGains();
  }

  void FitNormals(std::span<float> normals, SeededRandom& random) override {
    std::ranges::copy(noise_, normals.begin());
    for (size_t i = 0; i < levels_.size(); ++i) {
      // A little way inside the level's interval, so that rounding cannot take it out.
      normals[noise_.size() + i] =
          NormalAt((levels_[i] + std::lerp(1e-5, 1 - 1e-5, random.Unit())) / points_.levels());
    }
  }

  void Emit(std::byte* input) const override {
    if (interleaver_.keeps_symbols_whole()) return EmitWholeSymbols(input);
    const auto scale = static_cast<float>(channel_.llr_scale);
    const bool steps =
        format_.type == InputFormat::Type::kSteps8 || format_.type == InputFormat::Type::kSteps16;
    const float reach =
        (steps ? static_cast<float>(format_.fixed.max_steps() * format_.fixed.step())
               : kMaxInputLlr) /
        scale;
    for (int axis = 0; axis < points_.axes(); ++axis) {
      Demap(channel_, points_,
            {stride_, &levels_[axis * stride_], &noise_[axis * stride_], gains_.data()}, reach,
            &by_seat_[axis * stride_], points_.axes() * stride_);
    }
    WriteBitLlrs(format_, 0, scale, Deinterleaved(), input);
  }

  int site_bits() const override { return axes_in_site_ * points_.bits_on_axis(); }

  int SeatOf(int position) const override {
    const auto [symbol, bit] = interleaver_.SeatOf(position);
    return symbol * channel_.bits + bit % points_.axes() * points_.bits_on_axis() +
           bit / points_.axes();
  }

  size_t features() const override { return static_cast<size_t>(sites()) << site_bits(); }
  double most_tilt() const override { return 1; }

  double Moment(unsigned pattern, double tilt) const override {
    return RunningTilted(pattern, tilt).back() / (1 << site_bits());
  }

  // The tilt favours the levels that the pattern moves least and a weak gain, and shifts the noise.
  float Tilt(Feature feature, double tilt, double uniform) override {
    const unsigned pattern = feature & ((1U << site_bits()) - 1);
    std::vector<double>& running = tilted_[{pattern, tilt}];
    if (running.empty()) running = RunningTilted(pattern, tilt);
    const auto sent = static_cast<unsigned>(
        std::upper_bound(running.begin(), running.end() - 1, uniform * running.back()) -
        running.begin());
    const size_t first = static_cast<size_t>(feature >> site_bits()) * axes_in_site_;
    const size_t symbol = first / points_.axes();
    if (channel_.fading) {
      const auto shrink = static_cast<float>(1 / std::sqrt(1 + Exponent(sent, pattern, tilt)));
      float& x = noise_[levels_.size() + symbol] *= shrink;
      float& y = noise_[levels_.size() + stride_ + symbol] *= shrink;
      gains_[symbol] = std::sqrt(std::fma(x, x, y * y) * 0.5F);
    }
    float ratio = 0;
    for (int i = 0; i < axes_in_site_; ++i) {
      const size_t at = (first + i) % points_.axes() * stride_ + symbol;
      levels_[at] = static_cast<int>(PartOf(sent, i));
      const float distance = gains_[symbol] * Distance(levels_[at], PartOf(pattern, i));
      noise_[at] += static_cast<float>(tilt) * distance;
      ratio += distance * (noise_[at] - distance / 2);
    }
    return ratio;
  }

  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    for (int site = 0; site < sites(); ++site) {
      const int first = site * axes_in_site_;
      const ByPattern low = RatiosOn(first % points_.axes(), first / points_.axes());
      const ByPattern high = axes_in_site_ > 1 ? RatiosOn(1, site) : ByPattern{};
      for (unsigned pattern = 0; pattern < 1U << site_bits(); ++pattern, ratios += stride)
        *ratios = low[PartOf(pattern, 0)] + high[PartOf(pattern, 1)];
    }
    return {};
  }

 private:
  using ByPattern = std::array<float, 16>;

  int sites() const { return interleaver_.symbols() * points_.axes() / axes_in_site_; }

  // A site's pattern and its levels have those of its first axis in their low bits.
  unsigned PartOf(unsigned of_site, int axis) const {
    return of_site >> axis * points_.bits_on_axis() & (points_.levels() - 1);
  }

  // To the level that the pattern makes of this one, in deviations of the noise at a gain of 1.
  float Distance(int level, unsigned pattern) const {
    return spacing_ * static_cast<float>(level - (level ^ points_.FlipOf(pattern)));
  }

  // The mean of the tilt's factor at these levels is e to the minus this times the gain's square.
  double Exponent(unsigned sent, unsigned pattern, double tilt) const {
    double squares = 0;
    for (int i = 0; i < axes_in_site_; ++i)
      squares += std::pow(Distance(static_cast<int>(PartOf(sent, i)), PartOf(pattern, i)), 2);
    return tilt * (1 - tilt) * squares / 2;
  }

  // The running sum of that mean over a site's levels.
  std::vector<double> RunningTilted(unsigned pattern, double tilt) const {
    std::vector<double> running(size_t{1} << site_bits());
    double sum = 0;
    for (unsigned sent = 0; sent < running.size(); ++sent) {
      const double exponent = Exponent(sent, pattern, tilt);
      running[sent] = sum += channel_.fading ? 1 / (1 + exponent) : std::exp(-exponent);
    }
    return running;
  }

  ByPattern RatiosOn(int axis, int symbol) const {
    const size_t at = axis * stride_ + symbol;
    ByPattern ratios{};
    for (int pattern = 1; pattern < points_.levels(); ++pattern) {
      const float distance = gains_[symbol] * Distance(levels_[at], pattern);
      ratios[pattern] = distance * (noise_[at] - distance / 2);
    }
    return ratios;
  }

  void SetGains() {
    if (channel_.fading) GainsFrom(&noise_[levels_.size()], stride_, gains_.data());
  }

  // The LLRs of by_seat_, as WriteBitLlrs takes them.
  const float* Deinterleaved() const {
    const int bits = format_.n * format_.symbol_bits;
    for (int position = 0; position < bits;) {
      const auto [symbol, bit] = interleaver_.SeatOf(position);
      const int run = std::min(interleaver_.RestOfRow(position), bits - position);
      std::copy_n(&by_seat_[bit * stride_ + symbol], run, &in_order_[position]);
      position += run;
    }
    if (format_.symbol_bits == 1) return in_order_.data();
    for (int bit = 0; bit < format_.symbol_bits; ++bit) {
      for (int v = 0; v < format_.n; ++v)
        by_bit_[bit * format_.stride + v] = in_order_[v * format_.symbol_bits + bit];
    }
    return by_bit_.data();
  }

  void EmitWholeSymbols(std::byte* input) const {
    auto* logs = reinterpret_cast<float*>(input);
    std::fill_n(logs, format_.bytes() / sizeof(float), 0.0F);
    std::vector<std::array<unsigned, 2>> parts;
    for (int x = 1; x <= format_.planes; ++x)
      parts.push_back({points_.PartOn(0, x), points_.PartOn(1, x)});
    const auto scale = static_cast<float>(channel_.llr_scale);
    for (int v = 0; v < format_.n; ++v) {
      const ByPattern first = RatiosOn(0, v);
      const ByPattern second = RatiosOn(1, v);
      for (size_t i = 0; i < parts.size(); ++i)
        logs[i * format_.stride + v] = scale * (first[parts[i][0]] + second[parts[i][1]]);
    }
    RaiseLogRatios(format_, input);
  }

  QamChannel channel_;
  InputFormat format_;
  Constellation points_;
  BitInterleaver interleaver_;
  int axes_in_site_;
  size_t stride_;  // From one axis to the next, or one bit of the symbols.
  float spacing_;  // Of two levels, in deviations of the noise.
  CounterRandom random_;
  GaussianSource source_;
  AlignedVector<int32_t> levels_;
  AlignedVector<float> noise_;  // With fading, two values for each gain follow.
  AlignedVector<float> gains_;
  std::vector<float> cuts_;  // Of a standard normal value, into the levels.
  std::map<std::pair<unsigned, double>, std::vector<double>> tilted_;
  mutable AlignedVector<float> by_seat_;
  mutable AlignedVector<float> in_order_;
  mutable AlignedVector<float> by_bit_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakeQamSampler(const QamChannel& channel, const InputFormat& format,
                                             NoiseKey key) {
  return std::make_unique<QamSampler>(channel, format, key);
}

}  // namespace subfloor
