#include "worker/channel/random/native_bytes.h"

#include "worker/channel/random/counter_random.h"
#include "worker/simd/targets.h"

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>

#include <array>

namespace subfloor {
namespace {

__attribute__((target("avx2,aes,vaes"))) void Encrypt256(const uint64_t* keys, uint64_t position,
                                                         uint64_t frame, std::span<uint8_t> bytes) {
  constexpr size_t kRounds = CounterRandom::kRounds;
  constexpr size_t kGroup = CounterRandom::kFillMultiple / sizeof(__m256i);
  __m256i key[kRounds + 1];
  for (size_t round = 0; round <= kRounds; ++round) {
    key[round] = _mm256_broadcastsi128_si256(
        _mm_loadu_si128(reinterpret_cast<const __m128i*>(keys + 2 * round)));
  }
  const auto low = static_cast<int64_t>(position);
  const auto high = static_cast<int64_t>(frame);
  __m256i counter = _mm256_set_epi64x(high, low + 1, high, low);
  auto* out = reinterpret_cast<__m256i*>(bytes.data());
  for (const __m256i* end = out + bytes.size() / sizeof(__m256i); out < end;) {
    __m256i state[kGroup];
    for (__m256i& pair : state) {
      pair = _mm256_xor_si256(counter, key[0]);
      counter = _mm256_add_epi64(counter, _mm256_set_epi64x(0, 2, 0, 2));
    }
    for (size_t round = 1; round < kRounds; ++round) {
      for (__m256i& pair : state) pair = _mm256_aesenc_epi128(pair, key[round]);
    }
    for (const __m256i& pair : state) {
      _mm256_storeu_si256(out++, _mm256_aesenclast_epi128(pair, key[kRounds]));
    }
  }
}

__attribute__((target("avx512f,aes,vaes"))) void Encrypt512(const uint64_t* keys, uint64_t position,
                                                            uint64_t frame,
                                                            std::span<uint8_t> bytes) {
  constexpr size_t kRounds = CounterRandom::kRounds;
  __m512i key[kRounds + 1];
  for (size_t round = 0; round <= kRounds; ++round) {
    key[round] = _mm512_maskz_broadcast_i32x4(
        0xFFFF, _mm_loadu_si128(reinterpret_cast<const __m128i*>(keys + 2 * round)));
  }
  const auto low = static_cast<int64_t>(position);
  const auto high = static_cast<int64_t>(frame);
  __m512i counter = _mm512_set_epi64(high, low + 3, high, low + 2, high, low + 1, high, low);
  for (uint8_t *out = bytes.data(), *end = out + bytes.size(); out < end; out += sizeof(__m512i)) {
    __m512i state = _mm512_xor_si512(counter, key[0]);
    counter = _mm512_add_epi64(counter, _mm512_set_epi64(0, 4, 0, 4, 0, 4, 0, 4));
    for (size_t round = 1; round < kRounds; ++round)
      state = _mm512_aesenc_epi128(state, key[round]);
    _mm512_storeu_si512(out, _mm512_aesenclast_epi128(state, key[kRounds]));
  }
}

__mmask64 FirstBytes(size_t count) { return ~uint64_t{0} >> (64 - count); }

__attribute__((target("avx512bw,avx512vbmi"))) void Draw512(size_t size, const uint8_t* thresholds,
                                                            const uint8_t* aliases,
                                                            const uint8_t* random, size_t count,
                                                            uint8_t* outcomes,
                                                            uint64_t* undecided) {
  const __m512i threshold_table = _mm512_maskz_loadu_epi8(FirstBytes(size), thresholds);
  const __m512i alias_table = _mm512_maskz_loadu_epi8(FirstBytes(size), aliases);
  const __m512i last = _mm512_set1_epi8(static_cast<char>(size - 1));
  for (size_t at = 0; at < count; at += 64) {
    const __m512i slot = _mm512_and_si512(_mm512_loadu_si512(random + 2 * at), last);
    const __m512i fraction = _mm512_loadu_si512(random + 2 * at + 64);
    const __m512i threshold = _mm512_maskz_permutexvar_epi8(FirstBytes(64), slot, threshold_table);
    _mm512_storeu_si512(outcomes + at,
                        _mm512_mask_permutexvar_epi8(
                            slot, _mm512_cmpge_epu8_mask(fraction, threshold), slot, alias_table));
    *undecided++ = _mm512_cmpeq_epu8_mask(fraction, threshold);
  }
}

__attribute__((target("avx512bw,avx512vbmi"))) void LookUp512(size_t size, const uint8_t* table,
                                                              const uint8_t* indices, size_t count,
                                                              uint8_t* out) {
  const __m512i whole = _mm512_maskz_loadu_epi8(FirstBytes(size), table);
  for (size_t at = 0; at < count; at += 64) {
    _mm512_storeu_si512(out + at, _mm512_maskz_permutexvar_epi8(
                                      FirstBytes(64), _mm512_loadu_si512(indices + at), whole));
  }
}

}  // namespace

NativeBytes FindNativeBytes() {
  static const unsigned kFeatures = [] {
    std::array<unsigned, 4> r{};
    return __get_cpuid_count(7, 0, r.data(), &r[1], &r[2], &r[3]) != 0 ? r[2] : 0;
  }();
  const bool widest = CurrentSimd() == "avx512";
  NativeBytes native;
  if ((kFeatures & bit_VAES) != 0 && CurrentSimd().starts_with("avx"))
    native.encrypt = widest ? Encrypt512 : Encrypt256;
  if ((kFeatures & bit_AVX512VBMI) != 0 && widest) {
    native.draw = Draw512;
    native.look_up = LookUp512;
  }
  return native;
}

}  // namespace subfloor
#else
subfloor::NativeBytes subfloor::FindNativeBytes() { return {}; }
#endif
