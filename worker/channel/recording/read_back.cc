#include "worker/channel/recording/read_back.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "common/seeded_random.h"
#include "common/stats/least_squares.h"

namespace subfloor {
namespace {

// The degree of the polynomial in a transition's shift. Each further power is more exact, and costs
// one more filter for every frame.
constexpr int kPowers = 5;

// Leaves out the taps at either end that are too small for a float sum to notice.
Filter Trimmed(int first, const std::vector<double>& taps) {
  const auto matters = [](double tap) { return std::abs(tap) > 1e-6; };
  const auto begin = std::ranges::find_if(taps, matters);
  const auto end = std::find_if(taps.rbegin(), taps.rend(), matters).base();
  return {first + static_cast<int>(begin - taps.begin()), {begin, std::max(begin, end)}};
}

// The sampled response to a transition, at the lags from -kReach to kReach.
class TransitionResponse {
 public:
  // The response is cut off here, and its negligible taps are trimmed afterwards.
  static constexpr int kReach = 18;

  explicit TransitionResponse(const Medium& medium)
      : medium_(medium), low_pass_(medium.LowPass()) {}

  double At(int lag, double shift) const {
    double sum = 0;
    double time = lag + medium_.Phase() + shift - kLowPassReach;
    for (const double tap : low_pass_) {
      sum += tap * medium_.Transition(time);
      time += 1.0 / medium_.oversampling;
    }
    return sum;
  }

  Filter OfBit() const {
    std::vector<double> taps;
    for (int lag = -kReach; lag <= kReach; ++lag) taps.push_back((At(lag, 0) - At(lag - 1, 0)) / 2);
    return Trimmed(-kReach, taps);
  }

  // What a shift adds, by its powers, fitted at Chebyshev's points.
  std::vector<Filter> OfShift() const {
    // More points than powers, so that the fit also holds between them.
    constexpr int kPoints = 8;
    std::array<std::vector<double>, kPowers> taps;
    for (int lag = -kReach; lag <= kReach; ++lag) {
      LeastSquares fit(kPowers);
      const double unshifted = At(lag, 0);
      for (int i = 0; i < kPoints; ++i) {
        const double shift = kMaxJitter * std::cos(std::numbers::pi * (i + 0.5) / kPoints);
        std::array<double, kPowers> powers{shift};
        for (int p = 1; p < kPowers; ++p) powers[p] = powers[p - 1] * shift;
        fit.Add(powers, At(lag, shift) - unshifted);
      }
      const std::vector<double> weights = fit.Solve().weights;
      for (int p = 0; p < kPowers; ++p) taps[p].push_back(weights[p]);
    }
    std::vector<Filter> filters;
    filters.reserve(kPowers);
    for (const std::vector<double>& of_power : taps) filters.push_back(Trimmed(-kReach, of_power));
    return filters;
  }

 private:
  const Medium& medium_;
  std::vector<double> low_pass_;
};

// Value k of a phase's plane is the noise at the time of sample k plus that many ticks.
std::vector<Filter> NoiseFilters(const Medium& medium) {
  if (medium.ideal) return {{0, {static_cast<float>(medium.NoiseSigma())}}};
  const std::vector<double> low_pass = medium.LowPass();
  const double sigma = medium.NoiseSigma() * std::sqrt(medium.oversampling);
  std::vector<Filter> filters(medium.oversampling, {-kLowPassReach, {}});
  for (int phase = 0; phase < medium.oversampling; ++phase) {
    for (int lag = -kLowPassReach; lag <= kLowPassReach; ++lag) {
      const int tap = (kLowPassReach - lag) * medium.oversampling + phase;
      filters[phase].taps.push_back(
          tap < std::ssize(low_pass) ? static_cast<float>(sigma * low_pass[tap]) : 0);
    }
  }
  return filters;
}

}  // namespace

ReadBack::ReadBack(const Medium& medium, int length, NoiseKey key)
    : length_(length),
      jitter_sigma_(static_cast<float>(medium.JitterSigma())),
      random_(key),
      source_(random_),
      signal_(medium.ideal ? Trimmed(0, medium.UnitTarget()) : TransitionResponse(medium).OfBit()),
      by_phase_(NoiseFilters(medium)),
      by_power_(medium.ideal ? std::vector<Filter>{} : TransitionResponse(medium).OfShift()),
      noise_((by_phase_.size() + (medium.ideal ? 0 : 1)) * length),
      bytes_(RoundUp(length, CounterRandom::kFillMultiple)),
      levels_(length + 2 * kMargin),
      plane_(levels_.size()),
      samples_(levels_.size()),
      shifts_(length) {}

void ReadBack::Draw(uint64_t frame) {
  frame_ = frame;
  source_.Draw(frame, noise_);
  random_.Fill(frame, Stream::kData, bytes_);
  std::transform(bytes_.begin(), bytes_.begin() + length_, levels(),
                 [](uint8_t byte) { return static_cast<float>(1 - 2 * (byte & 1)); });
}

void ReadBack::DrawFrom(std::span<const float> normals) {
  std::copy_n(normals.begin(), noise_.size(), noise_.begin());
  const std::span<const float> signs = normals.last(length_);
  std::ranges::transform(signs, levels(), [](float value) { return std::copysign(1.0F, value); });
  // The rare shift that is drawn again needs random bits, and the sizes of those values are spare.
  frame_ = MixBits(std::bit_cast<uint32_t>(signs[0])) + std::bit_cast<uint32_t>(signs[1]);
}

void ReadBack::FitNormals(std::span<float> normals) const {
  std::ranges::copy(noise_, normals.begin());
  for (const float* level = levels(); float& value : normals.last(length_))
    value = std::copysign(value, *level++);
}

const float* ReadBack::Sample() {
  float* samples = samples_.data() + kMargin;
  float* plane = plane_.data() + kMargin;
  std::fill_n(samples, length_, 0.0F);
  AddFiltered(signal_, levels(), length_, samples);
  for (size_t phase = 0; phase < by_phase_.size(); ++phase) {
    std::copy_n(&noise_[phase * length_], length_, plane);
    AddFiltered(by_phase_[phase], plane, length_, samples);
  }
  if (jitter_sigma_ > 0) AddJitter(samples);
  return samples;
}

void ReadBack::Equalise(std::span<const float> equaliser, float* samples) {
  std::fill_n(samples, length_, 0.0F);
  const Filter filter{-static_cast<int>(equaliser.size() / 2),
                      {equaliser.begin(), equaliser.end()}};
  AddFiltered(filter, Sample(), length_, samples);
}

void ReadBack::AddJitter(float* samples) {
  constexpr auto kLimit = static_cast<float>(kMaxJitter);
  const int length = length_;
  const float sigma = jitter_sigma_;
  const float* written = levels();
  const float* normals = &noise_[by_phase_.size() * length];
  float* shifts = shifts_.data();
  float* plane = plane_.data() + kMargin;
  for (int k = 0; k < length; ++k) {
    plane[k] = (written[k] - written[k - 1]) / 2;
    shifts[k] = sigma * normals[k];
  }
  for (int k = 0; k < length; ++k) {
    if (std::abs(shifts[k]) > kLimit) [[unlikely]] {
      shifts[k] = clamped_ ? std::copysign(kLimit, shifts[k]) : Redrawn(k);
    }
  }
  for (const Filter& filter : by_power_) {
    for (int k = 0; k < length; ++k) plane[k] *= shifts[k];
    AddFiltered(filter, plane, length, samples);
  }
}

// From the Gaussian that is cut off, by rejection.
float ReadBack::Redrawn(int position) const {
  const auto [seed, stream] = random_.Block(frame_, Stream::kRedraw, position);
  for (SeededRandom random(seed, stream);;) {
    const double shift = (2 * random.Unit() - 1) * kMaxJitter;
    if (random.Unit() < std::exp(-std::pow(shift / jitter_sigma_, 2) / 2))
      return static_cast<float>(shift);
  }
}

}  // namespace subfloor
