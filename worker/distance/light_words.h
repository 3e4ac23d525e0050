#pragma once

#include <cstdint>

#include "common/sets/classify.h"

namespace subfloor {

// The lightest codeword that random information sets give in about `seconds` by the cost model. It
// is empty if there is none, or if the code is too large for an encoder. Throws Stopped.
WrongWord FindLightWord(const Code& code, uint64_t seed, double seconds);

}  // namespace subfloor
