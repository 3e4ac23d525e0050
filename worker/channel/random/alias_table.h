#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace subfloor {

// Walker's alias method. Pick one of `slots` equally likely slots and a uniform fraction; the
// outcome is the slot's own number if the fraction is below its threshold, and its alias otherwise.
// A threshold has 72 bits, so an outcome of probability 1e-20 still has about the right rate.
struct AliasTable {
  explicit AliasTable(std::span<const double> probabilities);

  int slots() const { return static_cast<int>(alias.size()); }  // A power of two, at least 16.

  std::vector<uint16_t> alias;
  std::vector<uint8_t> threshold_high;
  std::vector<uint64_t> threshold_low;
};

}  // namespace subfloor
