#pragma once

#include <optional>

#include "common/code/encoder.h"
#include "subfloor/v1/code.pb.h"

namespace subfloor {

// The encoder if it takes about a second at most to make.
inline std::optional<Encoder> QuickEncoder(const Code& code, int rank) {
  constexpr int kQuickDense = 4096;
  return Encoder::IfQuick(code, rank, kQuickDense);
}

inline v1::Encoding EncodingOf(const std::optional<Encoder>& encoder) {
  v1::Encoding encoding;
  if (!encoder) return encoding;
  encoding.set_gap(encoder->gap());
  encoding.set_kind(encoder->gap() == 0     ? v1::Encoding::TRIANGULAR
                    : encoder->IsGapDense() ? v1::Encoding::GAP
                                            : v1::Encoding::DUAL_DIAGONAL);
  return encoding;
}

}  // namespace subfloor
