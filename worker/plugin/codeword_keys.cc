#include "worker/plugin/codeword_keys.h"

#include <cstring>

#include "common/seeded_random.h"
#include "worker/channel/forwarding_sampler.h"
#include "worker/channel/random/gaussian.h"

namespace subfloor {
namespace {

class KeyedSampler final : public ForwardingSampler {
 public:
  KeyedSampler(std::unique_ptr<FrameSampler> sampler, const InputFormat& format, NoiseKey noise)
      : ForwardingSampler(std::move(sampler)), offset_(format.bytes()), noise_(noise) {}

  void Draw(uint64_t frame) override {
    ForwardingSampler::Draw(frame);
    SetKey(frame);
  }

  size_t normals() const override { return ForwardingSampler::normals() + GaussianSource::kGroup; }

  // One more value picks among a few dozen words, so that a small step seldom changes the word.
  void DrawFrom(std::span<const float> normals) override {
    constexpr float kWordsInDeviation = 4;
    ForwardingSampler::DrawFrom(normals.first(ForwardingSampler::normals()));
    SetKey(static_cast<uint64_t>(std::llround(kWordsInDeviation * normals.back())));
  }

  void Emit(std::byte* input) const override {
    ForwardingSampler::Emit(input);
    std::memcpy(input + offset_, &key_, sizeof(key_));
  }

 private:
  void SetKey(uint64_t number) { key_ = MixBits(MixBits(noise_.low + number) + noise_.high) | 1; }

  size_t offset_;
  NoiseKey noise_;
  uint64_t key_ = 0;
};

}  // namespace

std::unique_ptr<FrameSampler> WithCodewordKeys(std::unique_ptr<FrameSampler> sampler,
                                               const InputFormat& format, NoiseKey noise) {
  return std::make_unique<KeyedSampler>(std::move(sampler), format, noise);
}

uint64_t CodewordKeyOf(const InputFormat& format, const std::byte* input) {
  uint64_t key = 0;
  std::memcpy(&key, input + format.bytes(), sizeof(key));
  return key;
}

std::vector<Symbol> CodewordOf(const Encoder& encoder, uint64_t key) {
  std::vector<Symbol> message(encoder.information().size());
  uint64_t bits = 0;
  for (size_t i = 0; i < message.size() && key != 0; ++i, bits >>= 1) {
    if (i % 64 == 0) bits = MixBits(key + MixBits(i + 1));
    message[i] = bits & 1;
  }
  return encoder.Encode(message);
}

}  // namespace subfloor
