#pragma once

#include "common/code/code.h"

namespace subfloor {

// The rank of the parity-check matrix over its field.
int Rank(const Code& code);

// The true rate of a code with `k` = n - rank information symbols: those over the symbols sent.
inline double CodeRate(const Code& code, int k) { return static_cast<double>(k) / code.sent(); }

}  // namespace subfloor
