#pragma once

#include <optional>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// A coupled chain: blocks of columns that are copies of one another, each further down by the same
// number of checks. Labels play no part.
struct Chain {
  int positions = 0;
  int block_variables = 0;
  int block_checks = 0;
  int memory = 0;  // A block touches the checks of this many later positions.
};

// Reads the chain off the matrix, if it is one.
std::optional<Chain> FindChain(const Code& code);

// The numbers from `first` up to, but without, `end`.
struct Range {
  int first = 0;
  int end = 0;

  int size() const { return end - first; }
  bool Holds(int number) const { return number >= first && number < end; }
};

// The part of a code that a decoder works on at one time.
struct Stretch {
  Range checks;     // Those that are updated.
  Range variables;  // All that they touch.
  Range reach;      // All the checks of those variables.
  Range released;   // The variables that are decided here.
  Range tested;     // The checks that end the work here once they are satisfied.
};

Stretch WholeCode(const Code& code);

// The positions of a window of `window` constraint lengths. A constraint length is the widest row,
// rounded up to whole blocks. The last position reaches the end of the chain and releases all that
// is left. Throws InputError if the code is no chain, or the window is too short for its memory.
std::vector<Stretch> WindowPositions(const Code& code, int window);

}  // namespace subfloor
