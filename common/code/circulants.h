#pragma once

#include <cstdint>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// A quasi-cyclic matrix of z x z blocks. A block with shift s has the one of its row r in its
// column (r + s) mod z; blocks that are not listed are zero.
struct CirculantArray {
  struct Block {
    int row;
    int column;
    int shift;
  };
  int rows = 0;
  int columns = 0;
  int z = 1;
  std::vector<Block> blocks;
};

// The binary code of `array`. Throws InputError if it is past the size limits.
Code Expand(const CirculantArray& array);

inline int NextInCirculant(int index, int z) {
  return index % z == z - 1 ? index + 1 - z : index + 1;
}

// The largest divisor of `multiple` such that the graph is made of circulants of that size.
// `multiple` divides both dimensions.
int FindCirculant(const Code& code, int multiple);

// The same for any divisor of both dimensions.
int FindCirculant(const Code& code);

// The graph of a code that is made of circulants of size z. The blocks are in order of column, and
// then of row. With z = 1 they are its edges.
CirculantArray ArrayOf(const Code& code, int z);

// The separable array whose block (i, j) has shift rows[i] * columns[j] mod p.
CirculantArray SeparableArray(int p, const std::vector<int>& rows, const std::vector<int>& columns);

// `length` copies of `array` in a terminated chain. Block k of a copy moves down by
// component[k] positions.
CirculantArray Couple(const CirculantArray& array, const std::vector<int>& component, int length);

// The components for Couple: 0 for a block (i, j) with j < cutting_vector[i], and 1 otherwise.
std::vector<int> CutComponents(const CirculantArray& array, const std::vector<int>& cutting_vector);

// A full gamma x kappa array of seeded random shifts without 4-cycles. Throws InputError if the
// search finds none.
CirculantArray RandomArray(int gamma, int kappa, int z, uint64_t seed);

bool IsPrime(int number);

// Throws InputError, naming the nearest primes, unless p is one.
void CheckPrime(int p);

// The largest p at which a code with all p column groups is within the size limits.
inline constexpr int kMaxDesignPrime = 2039;

}  // namespace subfloor
