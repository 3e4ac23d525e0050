#include "worker/channel/ternary_sampler.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/ternary_sampler.cc"
#include "hwy/foreach_target.h"
#include "worker/channel/random/gaussian.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// The first `count` values of `noise` lie along the point sent, and the next across it.
void EmitTernary(size_t count, float along, float across, float mean, const float* noise,
                 float* ratios) {
  const auto ratio = [](Floats log) HWY_ATTR {
    return hn::Min(Exp(hn::Min(hn::Max(log, Splat(-kMaxInputLlr)), Splat(kMaxInputLlr))),
                   Splat(kMaxSymbolRatio));
  };
  for (size_t v = 0; v < count; v += kFloatLanes) {
    const Floats both = Fma(LoadFloats(noise + v), Splat(along), Splat(mean));
    const Floats apart = LoadFloats(noise + count + v) * Splat(across);
    StoreFloats(ratio(both + apart), ratios + v);
    StoreFloats(ratio(both - apart), ratios + count + v);
  }
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

namespace {

HWY_EXPORT(EmitTernary);

// The log ratio of the value 1 or 2 is mean + along * z1 +- across * z2.
class TernarySampler final : public FrameSampler {
 public:
  TernarySampler(const AwgnChannel& channel, const InputFormat& format, NoiseKey key)
      : n_(format.n),
        stride_(format.stride),
        along_(static_cast<float>(-1.5 / channel.sigma)),
        across_(static_cast<float>(std::numbers::sqrt3 / 2 / channel.sigma)),
        mean_(static_cast<float>(-1.5 / (channel.sigma * channel.sigma))),
        source_(CounterRandom(key)),
        noise_(2 * stride_) {}

  void Draw(uint64_t frame) override { source_.Draw(frame, noise_); }

  size_t normals() const override { return noise_.size(); }
  void DrawFrom(std::span<const float> normals) override {
    std::ranges::copy(normals, noise_.begin());
  }
  void FitNormals(std::span<float> normals, SeededRandom& /*random*/) override {
    std::ranges::copy(noise_, normals.begin());
  }

  void Emit(std::byte* input) const override {
    HWY_DYNAMIC_DISPATCH(EmitTernary)
    (stride_, along_, across_, mean_, noise_.data(), reinterpret_cast<float*>(input));
  }

  int site_bits() const override { return 2; }
  size_t features() const override { return n_ * 4; }

  double Moment(unsigned pattern, double tilt) const override {
    return pattern == 0 ? 1 : std::exp(mean_ * tilt * (1 - tilt));
  }

  float Tilt(Feature feature, double tilt, double /*uniform*/) override {
    const float across = feature % 4 == 1 ? across_ : -across_;
    const float first = noise_[feature / 4] += static_cast<float>(tilt * along_);
    const float second = noise_[stride_ + feature / 4] += static_cast<float>(tilt * across);
    return mean_ + along_ * first + across * second;
  }

  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    for (size_t v = 0; v < n_; ++v, ratios += 4 * stride) {
      const float both = mean_ + along_ * noise_[v];
      const float apart = across_ * noise_[stride_ + v];
      ratios[0] = 0;
      ratios[stride] = both + apart;
      ratios[2 * stride] = both - apart;
    }
    return {};
  }

 private:
  size_t n_;
  size_t stride_;
  float along_;
  float across_;
  float mean_;
  GaussianSource source_;
  AlignedVector<float> noise_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakeTernarySampler(const AwgnChannel& channel,
                                                 const InputFormat& format, NoiseKey key) {
  return std::make_unique<TernarySampler>(channel, format, key);
}

}  // namespace subfloor
#endif
