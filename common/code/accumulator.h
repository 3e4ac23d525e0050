#pragma once

#include <vector>

#include "common/code/code.h"

namespace subfloor {

// DVB's address tables have a line for each group of this many information bits.
inline constexpr int kAddressGroup = 360;

// The entries of a repeat-accumulate code of `checks` rows, a multiple of kAddressGroup, from such
// a table. The information columns come first.
inline std::vector<Entry> AccumulatorEntries(const std::vector<std::vector<int>>& addresses,
                                             int checks) {
  std::vector<Entry> entries;
  int column = 0;
  for (const std::vector<int>& group : addresses) {
    for (int bit = 0; bit < kAddressGroup; ++bit, ++column) {
      for (const int address : group)
        entries.push_back({(address + bit * (checks / kAddressGroup)) % checks, column});
    }
  }
  for (int check = 0; check < checks; ++check) {
    if (check > 0) entries.push_back({check, column + check - 1});
    entries.push_back({check, column + check});
  }
  return entries;
}

}  // namespace subfloor
