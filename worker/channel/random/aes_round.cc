#include "worker/channel/random/aes_round.h"

#include <bit>
#include <cstddef>

namespace subfloor {
namespace {

constexpr uint8_t Twice(uint8_t x) { return (x << 1) ^ (x >= 0x80 ? 0x1B : 0); }

// For each byte, its substitute times (2, 1, 1, 3): its term in a mixed column.
constexpr std::array<uint32_t, 256> MakeTable() {
  std::array<uint8_t, 255> powers{1};  // Of 3, which generates the AES field.
  for (size_t i = 1; i < 255; ++i) powers[i] = powers[i - 1] ^ Twice(powers[i - 1]);
  std::array<uint8_t, 256> inverses{};
  for (size_t i = 0; i < 255; ++i) inverses[powers[i]] = powers[(255 - i) % 255];
  std::array<uint32_t, 256> table{};
  for (size_t x = 0; x < 256; ++x) {
    uint8_t s = 0x63;
    for (int turn = 0; turn < 5; ++turn) s ^= std::rotl(inverses[x], turn);
    table[x] = Twice(s) | s << 8 | s << 16 | static_cast<uint32_t>(Twice(s) ^ s) << 24;
  }
  return table;
}

constexpr std::array<uint32_t, 256> kTable = MakeTable();

}  // namespace

AesState AesRound(const AesState& state, const AesState& key, bool last) {
  const auto bytes = std::bit_cast<std::array<uint8_t, 16>>(state);
  auto columns = std::bit_cast<std::array<uint32_t, 4>>(key);
  for (int column = 0; column < 4; ++column) {
    for (int row = 0; row < 4; ++row) {
      const uint32_t term = kTable[bytes[(column + row) % 4 * 4 + row]];
      columns[column] ^= std::rotl(last ? term >> 8 & 0xFF : term, 8 * row);
    }
  }
  return std::bit_cast<AesState>(columns);
}

}  // namespace subfloor
