#pragma once

#include <optional>
#include <vector>

#include "common/sets/classify.h"

namespace subfloor {

// The circulants of a quasi-cyclic code that has lost the ends of some blocks of columns, or its
// last checks, as a 5G code does to fillers and rate matching. Turning them is no automorphism, but
// it takes most sets to sets of the same shape.
class CutCirculants {
 public:
  // Nothing unless most columns lie in whole blocks, in order.
  static std::optional<CutCirculants> Find(const Code& code);

  int z() const { return z_; }

  // Where a turn by `steps` takes a variable, or nothing if that place was cut.
  std::optional<int> Turn(int variable, int steps) const;

  // The same for a word of a binary code. The checks that were cut took their columns of weight 1
  // with them, so a turn may gain or lose some of those.
  std::optional<WrongWord> Turn(const Code& code, const WrongWord& word, int steps) const;

 private:
  int z_ = 1;
  std::vector<int> starts_;  // Of each block of columns, and n.
};

}  // namespace subfloor
