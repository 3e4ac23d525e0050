#include "worker/channel/rate_matched_sampler.h"

#include <algorithm>

#include "common/code/sent_order.h"
#include "worker/channel/forwarding_sampler.h"
#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

InputFormat ForSent(InputFormat format, int sent) {
  format.n = sent;
  format.stride = std::max(format.stride, RoundUp(sent, kMaxVectorBytes));
  return format;
}

class RateMatchedSampler final : public ForwardingSampler {
 public:
  RateMatchedSampler(const Code& code, const Channel& channel, const InputFormat& format,
                     NoiseKey key)
      : ForwardingSampler(MakeSampler(channel, ForSent(format, code.sent()), key)),
        order_(code),
        format_(format),
        of_sent_(ForSent(format, code.sent())),
        emits_sector_(std::holds_alternative<RecordingChannel>(channel)),
        copies_(code.repeated().empty() ? 0 : code.n()),
        sent_(of_sent_.bytes()) {
    for (int place = 0; const int v : code.SentVariables()) {
      if (place != order_.PlaceOf(v)) copies_[v].push_back(place);
      ++place;
    }
  }

  void Emit(std::byte* input) const override {
    if (emits_sector_) return ForwardingSampler::Emit(input);
    ForwardingSampler::Emit(sent_.data());
    if (format_.type == InputFormat::Type::kRatios) {
      std::fill_n(reinterpret_cast<float*>(input), format_.bytes() / sizeof(float), 1.0F);
    } else {
      std::fill_n(input, format_.bytes(), std::byte{0});
    }
    const size_t width = format_.bytes() / format_.planes / format_.stride;
    for (size_t plane = 0; plane < static_cast<size_t>(format_.planes); ++plane)
      order_.Spread(&sent_[plane * of_sent_.stride * width], width,
                    input + plane * format_.stride * width);
    for (int v = 0; v < std::ssize(copies_); ++v) {
      for (int x = 1; x <= format_.planes && !copies_[v].empty(); ++x) {
        double sum = format_.Llr(input, v, x);
        for (const int place : copies_[v]) sum += of_sent_.Llr(sent_.data(), place, x);
        format_.SetLlr(sum, input, v, x);
      }
    }
  }

  int PlaceOf(int variable) const override { return order_.PlaceOf(variable); }
  std::span<const int> CopiesOf(int variable) const override {
    return copies_.empty() ? std::span<const int>() : copies_[variable];
  }

 private:
  SentOrder order_;
  InputFormat format_;
  InputFormat of_sent_;
  bool emits_sector_;
  std::vector<std::vector<int>> copies_;  // By variable, if any is repeated.
  mutable AlignedVector<std::byte> sent_;
};

}  // namespace

std::unique_ptr<FrameSampler> MakeRateMatchedSampler(const Code& code, const Channel& channel,
                                                     const InputFormat& format, NoiseKey key) {
  return std::make_unique<RateMatchedSampler>(code, channel, format, key);
}

}  // namespace subfloor
