#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

#include "common/seeded_random.h"
#include "common/sets/classify.h"
#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Appends the features that `word` is made of, one for each site that it touches.
inline void AppendFeatures(std::span<const WrongSymbol> word, int symbol_bits,
                           const FrameSampler& sampler, std::vector<Feature>& features) {
  const int site_bits = sampler.site_bits();
  const size_t first = features.size();
  const auto add = [&](int place, Symbol value) {
    for (unsigned rest = value; rest != 0; rest &= rest - 1) {
      const auto seat =
          static_cast<Feature>(sampler.SeatOf(place * symbol_bits + std::countr_zero(rest)));
      const Feature site = seat / site_bits;
      // Bits that are far apart in the word may share a site, which has to be tilted as one.
      size_t at = site_bits == 1 ? features.size() : first;
      while (at < features.size() && features[at] >> site_bits != site) ++at;
      if (at == features.size()) features.push_back(site << site_bits);
      features[at] |= 1U << seat % site_bits;
    }
  };
  std::vector<std::pair<int, Symbol>> copies;
  for (const auto& [variable, value] : word) {
    if (const int place = sampler.PlaceOf(variable); place >= 0) add(place, value);
    for (const int place : sampler.CopiesOf(variable)) copies.emplace_back(place, value);
  }
  std::ranges::sort(copies);
  for (const auto& [place, value] : copies) add(place, value);
  sampler.DropOverlaps(features, first);
}

// The random choices of a biased trial, apart from its noise.
inline SeededRandom TrialRandom(NoiseKey key, uint64_t trial) {
  const auto [seed, stream] = CounterRandom(key).Block(trial, Stream::kBias, 0);
  return SeededRandom(seed, stream);
}

}  // namespace subfloor
