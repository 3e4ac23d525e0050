#include "worker/channel/recording_sampler.h"

#include <algorithm>
#include <cmath>

#include "worker/channel/bit_pushes.h"
#include "worker/channel/sector.h"

namespace subfloor {
namespace {

class RecordingSampler final : public FrameSampler {
 public:
  RecordingSampler(RecordingChannel channel, int bits, NoiseKey key)
      : channel_(std::move(channel)),
        sector_(bits),
        places_(Interleaver(bits)),
        track_(channel_.medium, sector_.length, key) {}

  void Draw(uint64_t frame) override { track_.Draw(frame); }

  void Emit(std::byte* input) const override {
    auto* samples = reinterpret_cast<float*>(input);
    track_.Equalise(channel_.equaliser, samples);
    std::copy_n(track_.levels(), sector_.length, samples + sector_.length);
  }

  int site_bits() const override { return 1; }
  size_t features() const override { return size_t{2} * sector_.bits; }

  void DropOverlaps(std::vector<Feature>& features, size_t first) const override {
    const auto begin = features.begin() + static_cast<ptrdiff_t>(first);
    auto kept = begin;
    for (auto next = begin; next != features.end(); ++next) {
      const auto overlaps = [&](Feature other) {
        return std::abs(Start(other) - Start(*next)) < kPushWidth;
      };
      if (std::none_of(begin, kept, overlaps)) *kept++ = *next;
    }
    features.erase(kept, features.end());
  }

  double Moment(unsigned pattern, double tilt) const override {
    return pattern == 0 ? 1 : RunningTilted(tilt).back();
  }

  // The tilt favours the written patterns that are easily misread, and then shifts the noise.
  void Tilt(Feature feature, double tilt, double uniform) override {
    const std::vector<double> running = RunningTilted(tilt);
    const auto pattern =
        std::upper_bound(running.begin(), running.end() - 1, uniform * running.back()) -
        running.begin();
    const int start = Start(feature);
    for (int j = 0; j < kPushWidth; ++j)
      track_.levels()[start + j] = (pattern >> j & 1) != 0 ? -1 : 1;
    const float* shift = pushes()[pattern].shift.data();
    for (int plane = 0; plane < track_.planes(); ++plane) {
      float* noise = &track_.noise()[plane * sector_.length + start];
      for (int j = 0; j < kPushWidth; ++j) noise[j] += static_cast<float>(tilt) * *shift++;
    }
  }

  void LogRatios(float* ratios, size_t stride) const override {
    const std::vector<BitPush>& by_pattern = pushes();
    const int planes = track_.planes();
    for (Feature feature = 1; feature < features(); feature += 2) {
      const int start = Start(feature);
      int pattern = 0;
      for (int j = 0; j < kPushWidth; ++j) pattern |= (track_.levels()[start + j] < 0 ? 1 : 0) << j;
      const float* shift = by_pattern[pattern].shift.data();
      const float* noise = &track_.noise()[start];
      auto ratio = static_cast<float>(-by_pattern[pattern].energy / 2);
      for (int plane = 0; plane < planes; ++plane, noise += sector_.length) {
        float sum = 0;
        for (int j = 0; j < kPushWidth; ++j) sum += noise[j] * *shift++;
        ratio += sum;
      }
      ratios[(feature - 1) * stride] = 0;
      ratios[feature * stride] = ratio;
    }
  }

 private:
  int Start(Feature feature) const { return Sector::kFirstBit + places_[feature / 2] - kPushReach; }

  // Plain simulation never needs them.
  const std::vector<BitPush>& pushes() const {
    if (pushes_.empty()) pushes_ = FindBitPushes(channel_);
    return pushes_;
  }

  std::vector<double> RunningTilted(double tilt) const {
    std::vector<double> running;
    double sum = 0;
    for (const BitPush& push : pushes()) {
      running.push_back(sum += std::exp(tilt * (tilt - 1) * push.energy / 2) / (1 << kPushWidth));
    }
    return running;
  }

  RecordingChannel channel_;
  Sector sector_;
  std::vector<int> places_;
  mutable ReadBack track_;  // Reading it uses its scratch space.
  mutable std::vector<BitPush> pushes_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakeRecordingSampler(const RecordingChannel& channel, int bits,
                                                   NoiseKey key) {
  return std::make_unique<RecordingSampler>(channel, bits, key);
}

}  // namespace subfloor
