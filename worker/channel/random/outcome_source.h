#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "worker/channel/random/alias_table.h"
#include "worker/channel/random/counter_random.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// Independent draws from a finite distribution. A draw uses a slot and the top byte of a fraction;
// the one in 256 that this leaves undecided takes 64 more bits from Stream::kNoiseDetail.
// Not thread-safe.
class OutcomeSource {
 public:
  // Each run of this many draws takes its slot bytes, then its fraction bytes.
  static constexpr int kGroup = 64;

  OutcomeSource(const CounterRandom& random, std::span<const double> probabilities);

  // The size of `outcomes` is a multiple of kGroup. The byte form is vectorised, and needs a
  // distribution of at most 256 outcomes.
  void Draw(uint64_t frame, std::span<uint8_t> outcomes);
  void Draw(uint64_t frame, std::span<uint16_t> outcomes);

  // out[i] = table[outcomes[i]], for a table with an entry for each slot.
  void LookUp(const uint8_t* table, std::span<const uint8_t> outcomes, uint8_t* out) const;
  // The same for a table that counts up from `first`, as the steps of a quantiser do.
  static void CountFrom(uint8_t first, std::span<const uint8_t> outcomes, uint8_t* out);

 private:
  int Decide(uint64_t frame, uint32_t position, int slot, int fraction) const;
  void SettleTies(uint64_t frame, uint8_t* outcomes);

  CounterRandom random_;
  AliasTable table_;
  std::vector<uint8_t> alias_bytes_;
  AlignedVector<uint8_t> bytes_;
  std::vector<uint64_t> undecided_;  // A bit for each draw.
  NativeBytes native_;
  std::vector<uint32_t> open_groups_;
  std::vector<uint32_t> ties_;
  std::vector<std::array<uint64_t, 2>> details_;
};

}  // namespace subfloor
