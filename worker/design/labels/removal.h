#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "worker/design/labels/wcm.h"

namespace subfloor {

struct RemovalTarget {
  std::vector<int> variables;
  WcmVariant variant = WcmVariant::kGast;
  // If the set is not there at the start, no change may bring it about. Without this, that holds
  // only from its turn on, so that it does not stand in the way of removing a smaller set.
  bool protect = true;
  int rank = 0;  // A lower one has its turn first, whatever its size.
};

enum class Removal {
  kRemoved,       // By this call, whether by its own changes or by those made for another set.
  kAbsent,        // It was not an object of its variant to begin with, and still is not.
  kNotRemovable,  // It is there: every change tried left it in place or undid an earlier removal.
};

// What to do if the labels are far too few to remove all the sets.
enum class WhenCrowded {
  kGoOn,  // As published. The first sets use up the labels, and a later one may stay a codeword.
  // Start again, and count a set once for each number b of unsatisfied checks that it can have.
  // These objects go in the order of 2a + 3b, so that what is left is mild.
  kWorstFirst,
};

// Removes sets by their WCMs, as in Algorithm 2 of Hareedy, Lanka, Guo and Dolecek. Sets go
// smallest first, and oscillating ones after all others. Each gets the fewest label changes on its
// degree-2 checks that remove it without bringing back any set that is gone, so a set removed
// by an earlier call stays removed if it is listed again. `seed` breaks ties.
//
// Returns what became of each target, or nothing if `stop` cut the work short.
std::optional<std::vector<Removal>> RemoveSets(Code& code,
                                               const std::vector<RemovalTarget>& targets,
                                               uint64_t seed,
                                               WhenCrowded when_crowded = WhenCrowded::kGoOn,
                                               const std::stop_token& stop = {});

}  // namespace subfloor
