#include "common/code/circulants.h"

#include <algorithm>
#include <numeric>

#include "common/input_error.h"
#include "common/seeded_random.h"

namespace subfloor {
namespace {

// Adds columns one at a time. Two columns form a 4-cycle when a pair of rows has the same
// difference of shifts in both.
class ShiftSearch {
 public:
  ShiftSearch(int gamma, int z, SeededRandom& random, int64_t& steps_left)
      : z_(z),
        random_(random),
        steps_left_(steps_left),
        shifts_(gamma),
        used_(static_cast<size_t>(gamma) * gamma * z) {}

  bool AddColumn(int column, std::vector<CirculantArray::Block>& blocks) {
    if (!Choose(1)) return false;
    for (int i = 0; i < std::ssize(shifts_); ++i) {
      for (int k = 0; k < i; ++k) used_[Difference(i, k)] = true;
      blocks.push_back({i, column, shifts_[i]});
    }
    return true;
  }

 private:
  size_t Difference(int i, int k) const {
    return (i * shifts_.size() + k) * z_ + (shifts_[i] - shifts_[k] + z_) % z_;
  }

  bool Choose(int row) {
    if (row == std::ssize(shifts_)) return true;
    std::vector<int> order(z_);
    std::iota(order.begin(), order.end(), 0);
    random_.Shuffle(order);
    for (const int shift : order) {
      if (--steps_left_ < 0) return false;
      shifts_[row] = shift;
      int k = 0;
      while (k < row && !used_[Difference(row, k)]) ++k;
      if (k == row && Choose(row + 1)) return true;
    }
    return false;
  }

  int z_;
  SeededRandom& random_;
  int64_t& steps_left_;
  std::vector<int> shifts_;
  std::vector<bool> used_;
};

}  // namespace

Code Expand(const CirculantArray& array) {
  const int64_t z = array.z;
  CheckCodeSize(array.columns * z, array.rows * z, std::ssize(array.blocks) * z);
  std::vector<Entry> entries;
  entries.reserve(array.blocks.size() * z);
  // Check by check, which saves sorting the entries.
  std::vector<CirculantArray::Block> blocks = array.blocks;
  std::ranges::sort(blocks, {},
                    [](const auto& block) { return std::pair(block.row, block.column); });
  for (auto first = blocks.begin(), end = first; first != blocks.end(); first = end) {
    while (end != blocks.end() && end->row == first->row) ++end;
    for (int r = 0; r < array.z; ++r) {
      for (const auto& [row, column, shift] : std::span(first, end))
        entries.push_back({row * array.z + r, column * array.z + (r + shift) % array.z, 1});
    }
  }
  return {Field(2), array.columns * array.z, array.rows * array.z, std::move(entries)};
}

int FindCirculant(const Code& code, int multiple) {
  const auto fits = [&](int z) {
    for (int edge = 0; edge < code.edges(); ++edge) {
      if (code.FindEdge(NextInCirculant(code.check(edge), z),
                        NextInCirculant(code.variable(edge), z)) < 0)
        return false;
    }
    return true;
  };
  int z = multiple;
  while (z > 1 && (multiple % z != 0 || !fits(z))) --z;
  return z;
}

int FindCirculant(const Code& code) {
  return FindCirculant(code, std::gcd(code.n(), code.checks()));
}

CirculantArray ArrayOf(const Code& code, int z) {
  CirculantArray array{code.checks() / z, code.n() / z, z, {}};
  for (int column = 0; column < array.columns; ++column) {
    for (const int check : code.variable_checks(column * z))
      array.blocks.push_back({check / z, column, (z - check % z) % z});
  }
  return array;
}

CirculantArray SeparableArray(int p, const std::vector<int>& rows,
                              const std::vector<int>& columns) {
  CheckCodeSize(std::ssize(columns) * p, std::ssize(rows) * p,
                std::ssize(rows) * std::ssize(columns) * p);
  CirculantArray array{static_cast<int>(rows.size()), static_cast<int>(columns.size()), p, {}};
  for (int i = 0; i < array.rows; ++i) {
    for (int j = 0; j < array.columns; ++j) {
      array.blocks.push_back({i, j, static_cast<int>(int64_t{rows[i]} * columns[j] % p)});
    }
  }
  return array;
}

CirculantArray Couple(const CirculantArray& array, const std::vector<int>& component, int length) {
  const int memory = *std::max_element(component.begin(), component.end());
  const int64_t copies = int64_t{length} * array.z;
  CheckCodeSize(copies * array.columns, (int64_t{length} + memory) * array.z * array.rows,
                copies * std::ssize(array.blocks));
  CirculantArray chain{(length + memory) * array.rows, length * array.columns, array.z, {}};
  for (int position = 0; position < length; ++position) {
    for (size_t k = 0; k < array.blocks.size(); ++k) {
      const auto& [row, column, shift] = array.blocks[k];
      chain.blocks.push_back(
          {(position + component[k]) * array.rows + row, position * array.columns + column, shift});
    }
  }
  return chain;
}

std::vector<int> CutComponents(const CirculantArray& array,
                               const std::vector<int>& cutting_vector) {
  std::vector<int> component;
  component.reserve(array.blocks.size());
  for (const CirculantArray::Block& block : array.blocks) {
    component.push_back(block.column < cutting_vector[block.row] ? 0 : 1);
  }
  return component;
}

CirculantArray RandomArray(int gamma, int kappa, int z, uint64_t seed) {
  CheckCodeSize(int64_t{kappa} * z, int64_t{gamma} * z, int64_t{gamma} * kappa * z);
  if (gamma > 1 && kappa > z) {
    Refuse("kappa = %d columns always have 4-cycles at z = %d; z must be at least kappa", kappa, z);
  }
  SeededRandom random(seed);
  for (int64_t steps_left = 50'000'000; steps_left > 0;) {
    CirculantArray array{gamma, kappa, z, {}};
    ShiftSearch search(gamma, z, random, steps_left);
    int column = 0;
    while (column < kappa && search.AddColumn(column, array.blocks)) ++column;
    if (column == kappa) return array;
  }
  Refuse(
      "found no %d x %d array without 4-cycles at z = %d; raise z, or use the scb recipe, which "
      "has none for any prime p >= kappa",
      gamma, kappa, z);
}

bool IsPrime(int number) {
  for (int64_t divisor = 2; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) return false;
  }
  return number >= 2;
}

void CheckPrime(int p) {
  if (IsPrime(p)) return;
  int below = p;
  int above = p;
  while (!IsPrime(below)) --below;
  while (!IsPrime(above)) ++above;
  Refuse("p = %d is not prime; the nearest primes are %d and %d", p, below, above);
}

}  // namespace subfloor
