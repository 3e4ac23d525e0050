#pragma once

#include <cstddef>
#include <span>

#include "worker/decoder/input_format.h"

namespace subfloor {

// Between a detector's bits and a decoder's symbols. Odds are by code bit, against the bit sent.

// Writes a decoder's input. The bits of a symbol are taken as independent.
void OddsToInput(std::span<const float> odds, const InputFormat& format, std::byte* input);

// What the checks say of each bit, given their weights for each symbol and the detector's odds for
// the symbol's other bits.
void ExtrinsicsToOdds(std::span<const float> extrinsics, std::span<const float> heard,
                      int symbol_bits, std::span<float> odds);

}  // namespace subfloor
