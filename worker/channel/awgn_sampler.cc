#include "worker/channel/awgn_sampler.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "worker/channel/llr_input.h"
#include "worker/channel/random/gaussian.h"

namespace subfloor {
namespace {

class AwgnSampler final : public FrameSampler {
 public:
  AwgnSampler(const AwgnChannel& channel, const InputFormat& format, NoiseKey key)
      : format_(format),
        mean_(static_cast<float>(2 / (channel.sigma * channel.sigma))),
        deviation_(static_cast<float>(2 / channel.sigma)),
        llr_scale_(static_cast<float>(channel.llr_scale)),
        source_(CounterRandom(key)),
        noise_(static_cast<size_t>(format.symbol_bits) * format.stride) {}

  void Draw(uint64_t frame) override { source_.Draw(frame, noise_); }

  size_t normals() const override { return noise_.size(); }
  void DrawFrom(std::span<const float> normals) override {
    std::ranges::copy(normals, noise_.begin());
  }
  void FitNormals(std::span<float> normals, SeededRandom& /*random*/) override {
    std::ranges::copy(noise_, normals.begin());
  }

  void Emit(std::byte* input) const override {
    WriteBitLlrs(format_, mean_ * llr_scale_, deviation_ * llr_scale_, noise_.data(), input);
  }

  int site_bits() const override { return format_.symbol_bits; }
  size_t features() const override { return static_cast<size_t>(format_.n) << site_bits(); }

  double Moment(unsigned pattern, double tilt) const override {
    return std::exp(std::popcount(pattern) * tilt * (tilt * deviation_ * deviation_ / 2 - mean_));
  }

  // Tilting a Gaussian shifts its mean.
  float Tilt(Feature feature, double tilt, double /*uniform*/) override {
    float ratio = 0;
    for (int bit = 0; bit < site_bits(); ++bit) {
      if ((feature >> bit & 1) == 0) continue;
      float& noise = noise_[bit * format_.stride + (feature >> site_bits())];
      noise -= static_cast<float>(tilt * deviation_);
      ratio -= mean_ + deviation_ * noise;
    }
    return ratio;
  }

  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    for (int v = 0; v < format_.n; ++v, ratios += stride << site_bits()) {
      ratios[0] = 0;
      for (unsigned x = 1; x < 1U << site_bits(); ++x) {
        const float llr = mean_ + deviation_ * noise_[std::countr_zero(x) * format_.stride + v];
        ratios[x * stride] = ratios[(x & (x - 1)) * stride] - llr;
      }
    }
    return {};
  }

 private:
  InputFormat format_;
  float mean_;
  float deviation_;
  float llr_scale_;
  GaussianSource source_;
  AlignedVector<float> noise_;  // Bit b of variable v is at b * stride + v.
};

}  // namespace

std::unique_ptr<FrameSampler> MakeAwgnSampler(const AwgnChannel& channel, const InputFormat& format,
                                              NoiseKey key) {
  return std::make_unique<AwgnSampler>(channel, format, key);
}

}  // namespace subfloor
