#include "worker/channel/random/counter_random.h"

#include <bit>
#include <cstring>

#include "worker/channel/random/aes_round.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/random/counter_random.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Encrypts the counters (position(i), frame) for i below `blocks`.
template <class Position>
HWY_INLINE void Encrypt(const uint64_t* keys, const Position& position, uint64_t frame,
                        size_t blocks, uint8_t* out) {
  constexpr size_t kRounds = CounterRandom::kRounds;
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  for (size_t i = 0; i < blocks; ++i) {
    AesState state = {position(i) ^ keys[0], frame ^ keys[1]};
    for (size_t round = 1; round <= kRounds; ++round) {
      state = AesRound(state, {keys[2 * round], keys[2 * round + 1]}, round == kRounds);
    }
    std::memcpy(out + 16 * i, state.data(), 16);
  }
#else
  const hn::Full128<uint64_t> words;
  const hn::Full128<uint8_t> bytes;
  hn::Vec<decltype(bytes)> key[kRounds + 1];
  for (size_t round = 0; round <= kRounds; ++round) {
    key[round] = hn::BitCast(bytes, hn::LoadU(words, keys + 2 * round));
  }
  for (size_t i = 0; i < blocks; ++i) {
    const auto counter =
        hn::InterleaveLower(words, hn::Set(words, position(i)), hn::Set(words, frame));
    auto state = hn::BitCast(bytes, counter) ^ key[0];
    for (size_t round = 1; round < kRounds; ++round) state = hn::AESRound(state, key[round]);
    hn::StoreU(hn::AESLastRound(state, key[kRounds]), bytes, out + 16 * i);
  }
#endif
}

void EncryptCounters(const uint64_t* keys, uint64_t first, uint64_t frame, size_t blocks,
                     uint8_t* out) {
  Encrypt(
      keys, [first](size_t i) { return first + i; }, frame, blocks, out);
}

void EncryptListed(const uint64_t* keys, uint64_t base, const uint32_t* indices, uint64_t frame,
                   size_t blocks, uint8_t* out) {
  Encrypt(
      keys, [=](size_t i) { return base + indices[i]; }, frame, blocks, out);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace subfloor {
namespace {

HWY_EXPORT(EncryptCounters);
HWY_EXPORT(EncryptListed);

uint64_t Position(Stream stream, uint32_t index) {
  return uint64_t{static_cast<uint32_t>(stream)} << 32 | index;
}

}  // namespace

CounterRandom::CounterRandom(NoiseKey key) : native_(FindNativeBytes()) {
  for (size_t round = 0; round <= kRounds; ++round) {
    round_keys_[2 * round] = key.low + round * 0x9E3779B97F4A7C15;
    round_keys_[2 * round + 1] = key.high + round * 0xBB67AE8584CAA73B;
  }
}

void CounterRandom::Fill(uint64_t frame, Stream stream, std::span<uint8_t> bytes) const {
  if (native_.encrypt != nullptr) {
    native_.encrypt(round_keys_.data(), Position(stream, 0), frame, bytes);
    return;
  }
  HWY_DYNAMIC_DISPATCH(EncryptCounters)
  (round_keys_.data(), Position(stream, 0), frame, bytes.size() / 16, bytes.data());
}

void CounterRandom::Blocks(uint64_t frame, Stream stream, std::span<const uint32_t> indices,
                           std::array<uint64_t, 2>* blocks) const {
  HWY_DYNAMIC_DISPATCH(EncryptListed)
  (round_keys_.data(), Position(stream, 0), indices.data(), frame, indices.size(),
   reinterpret_cast<uint8_t*>(blocks));
}

std::array<uint64_t, 2> CounterRandom::Block(uint64_t frame, Stream stream, uint32_t index) const {
  std::array<uint64_t, 2> block{};
  HWY_DYNAMIC_DISPATCH(EncryptCounters)
  (round_keys_.data(), Position(stream, index), frame, 1, reinterpret_cast<uint8_t*>(block.data()));
  return block;
}

}  // namespace subfloor
#endif
