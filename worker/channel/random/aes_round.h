#pragma once

#include <array>
#include <cstdint>

namespace subfloor {

using AesState = std::array<uint64_t, 2>;

// One AES encryption round in plain C++, for processors without the instruction. The last round
// does not mix the columns.
AesState AesRound(const AesState& state, const AesState& key, bool last);

}  // namespace subfloor
