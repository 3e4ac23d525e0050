#include "worker/channel/punctured_sampler.h"

#include <algorithm>

#include "common/code/sent_order.h"
#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

InputFormat ForSent(InputFormat format, int sent) {
  format.n = sent;
  return format;
}

class PuncturedSampler final : public FrameSampler {
 public:
  PuncturedSampler(const Code& code, const Channel& channel, const InputFormat& format,
                   NoiseKey key)
      : order_(code),
        format_(format),
        inner_(MakeSampler(channel, ForSent(format, code.sent()), key)),
        emits_sector_(std::holds_alternative<RecordingChannel>(channel)),
        sent_(format.bytes()) {}

  void Draw(uint64_t frame) override { inner_->Draw(frame); }
  size_t normals() const override { return inner_->normals(); }
  void DrawFrom(std::span<const float> normals) override { inner_->DrawFrom(normals); }

  void Emit(std::byte* input) const override {
    if (emits_sector_) return inner_->Emit(input);
    inner_->Emit(sent_.data());
    if (format_.type == InputFormat::Type::kRatios) {
      std::fill_n(reinterpret_cast<float*>(input), sent_.size() / sizeof(float), 1.0F);
    } else {
      std::fill_n(input, sent_.size(), std::byte{0});
    }
    const size_t plane = sent_.size() / format_.planes;
    for (size_t at = 0; at < sent_.size(); at += plane)
      order_.Spread(&sent_[at], plane / format_.stride, input + at);
  }

  int PlaceOf(int variable) const override { return order_.PlaceOf(variable); }
  int site_bits() const override { return inner_->site_bits(); }
  size_t features() const override { return inner_->features(); }
  void DropOverlaps(std::vector<Feature>& features, size_t first) const override {
    inner_->DropOverlaps(features, first);
  }
  double Moment(unsigned pattern, double tilt) const override {
    return inner_->Moment(pattern, tilt);
  }
  float Tilt(Feature feature, double tilt, double uniform) override {
    return inner_->Tilt(feature, tilt, uniform);
  }
  TiltFactors LogRatios(float* ratios, size_t stride) const override {
    return inner_->LogRatios(ratios, stride);
  }

 private:
  SentOrder order_;
  InputFormat format_;
  std::unique_ptr<FrameSampler> inner_;
  bool emits_sector_;
  mutable AlignedVector<std::byte> sent_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakePuncturedSampler(const Code& code, const Channel& channel,
                                                   const InputFormat& format, NoiseKey key) {
  return std::make_unique<PuncturedSampler>(code, channel, format, key);
}

}  // namespace subfloor
