#pragma once

#include "common/decoder/settings.h"
#include "worker/estimate/word_list.h"

namespace subfloor::reference {

// The words of all the stable sets in a range.
WordList Words(const Code& code, int max_a, int max_b);

// The FER on the BSC, summed over every error pattern with the reference decoder.
double ExactFer(const Code& code, const DecoderSettings& settings, double crossover);

}  // namespace subfloor::reference
