#include "tests/reference/floors.h"

#include <bit>
#include <cmath>

#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"
#include "tests/reference/set_source.h"

namespace subfloor::reference {

WordList Words(const Code& code, int max_a, int max_b) {
  const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kAll));
  return ListWords(code, orbits, SearchedSource(code, orbits, max_a, max_b), 0, 1,
                   {UINT64_MAX, UINT64_MAX})
      ->words;
}

double ExactFer(const Code& code, const DecoderSettings& settings, double crossover) {
  const double llr = std::log((1 - crossover) / crossover);
  double fer = 0;
  for (uint32_t pattern = 0; pattern < 1U << code.n(); ++pattern) {
    Beliefs channel;
    for (int v = 0; v < code.n(); ++v) channel.push_back({(pattern >> v & 1) != 0 ? -llr : llr, 0});
    Decoder decoder(code, settings, channel);
    decoder.Decode();
    if (NonZero(decoder.Decisions()).empty()) continue;
    const int flips = std::popcount(pattern);
    fer += std::pow(crossover, flips) * std::pow(1 - crossover, code.n() - flips);
  }
  return fer;
}

}  // namespace subfloor::reference
