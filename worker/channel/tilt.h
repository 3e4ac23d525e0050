#pragma once

#include <span>
#include <vector>

#include <algorithm>
#include "common/seeded_random.h"
#include "common/sets/classify.h"
#include "worker/channel/frame_sampler.h"

namespace subfloor {

// Appends the features that `word` is made of, one for each site that it touches.
inline void AppendFeatures(std::span<const WrongSymbol> word, int symbol_bits,
                           const FrameSampler& sampler, std::vector<Feature>& features) {
  const int site_bits = sampler.site_bits();
  const size_t first = features.size();
  int last_site = -1;
  const auto add = [&](int place, Symbol value) {
    if (symbol_bits == site_bits) return features.push_back(place << site_bits | value);
    for (int bit = 0; bit < symbol_bits; ++bit) {
      if ((value >> bit & 1) == 0) continue;
      const int position = place * symbol_bits + bit;
      if (position / site_bits != last_site) {
        last_site = position / site_bits;
        features.push_back(last_site << site_bits);
      }
      features.back() |= 1 << position % site_bits;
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
