#include "worker/channel/random/alias_table.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace subfloor {

AliasTable::AliasTable(std::span<const double> probabilities)
    : alias(std::max<size_t>(16, std::bit_ceil(probabilities.size()))),
      threshold_high(alias.size()),
      threshold_low(alias.size()) {
  const double total = std::accumulate(probabilities.begin(), probabilities.end(), 0.0);
  std::vector<double> mass(slots());
  for (size_t i = 0; i < probabilities.size(); ++i) mass[i] = probabilities[i] / total * slots();

  // Masses that are equal but for rounding must pair in the same way on every machine. So a
  // mass counts as short only below 1 - kSlack, and the pairing goes by number, not by size.
  constexpr double kSlack = 1e-12;
  std::vector<int> short_slots;
  std::vector<int> long_slots;
  for (int slot = 0; slot < slots(); ++slot) {
    alias[slot] = slot;
    (mass[slot] < 1 - kSlack ? short_slots : long_slots).push_back(slot);
  }
  while (!short_slots.empty() && !long_slots.empty()) {
    const int slot = short_slots.back();
    const int donor = long_slots.back();
    short_slots.pop_back();
    alias[slot] = donor;
    const double scaled = mass[slot] * 256;
    threshold_high[slot] = static_cast<uint8_t>(scaled);
    threshold_low[slot] = static_cast<uint64_t>(std::ldexp(scaled - std::floor(scaled), 64));
    mass[donor] = std::max(0.0, mass[donor] - (1 - mass[slot]));
    if (mass[donor] < 1 - kSlack) {
      long_slots.pop_back();
      short_slots.push_back(donor);
    }
  }
}

}  // namespace subfloor
